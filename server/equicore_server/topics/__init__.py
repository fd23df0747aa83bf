"""The history of published events: one log in a database, which any replica can append to and read.

`rows`, `runs`, `retention`, `replica` and `log` are the transactions, and run in the database's threads. Each is safe
to repeat, because a connection can break after its commit. The rest runs on the event loop, behind `history`.
"""
