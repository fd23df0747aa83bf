"""Reads files and frames as people save them. What is ambiguous is refused or reported, never guessed in silence.

Each floor imports only from those before it: `sheets` has cells as plain data, `meaning` knows what their words and
numbers mean, `formats` makes cells of bytes, and `layouts` finds which cells are what. The result is a `Draft`: the
agents, and cells that are not yet numbers. `inputs.drafts` then decides, from the headings and the caller's options,
which cells are weights, values, costs and quantities.
"""
