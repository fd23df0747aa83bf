"""Measurements of Equicore beside its peers. Run them with `make bench`."""
