"""Compiles all kernels at once, in worker processes, for a starting server and for `equicore compile`."""
