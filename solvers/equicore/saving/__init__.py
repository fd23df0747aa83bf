"""Solutions and deals in files: JSON, CSV and xlsx. Whatever is read becomes a `Statement`, which can be audited."""
