"""The history of published events, and the cursors into it."""
