"""The plain data that stages hand on: agents, teams, terms, trades, splits and numbers."""
