"""The built-in concepts, one to a file. Each is registered in `pyproject.toml`, like any other plugin."""
