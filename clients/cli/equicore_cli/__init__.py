"""The `equicore` command. Its flags and output formats are public; these modules are internal."""
