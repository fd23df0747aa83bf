"""The history of published events: one log in a database, which any replica can append to and read.

`rows`, `runs` and `log` are the transactions, and run in the database's threads. `history`, `feeds` and
`publication` run on the event loop.
"""
