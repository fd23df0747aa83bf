"""What the library and the SDK return. Results are immutable, backed by arrays, and can be pickled."""
