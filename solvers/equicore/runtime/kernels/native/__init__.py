"""The only package that imports Numba. It compiles kernels, and gives them native arrays, lanes and workspaces."""
