"""The plain data that stages hand on: agents, teams, splits and numbers."""
