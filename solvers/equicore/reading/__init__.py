"""Reads files and frames as people save them. What is ambiguous is refused or reported, never guessed in silence.

Each format's reader gives a `Draft`: the agents, and cells that are not yet numbers. `inputs.drafts` then decides,
from the headings and the caller's options, which cells are weights, values, costs and quantities.
"""
