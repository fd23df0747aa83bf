"""Explains one agent's profit, as data and in plain sentences."""
