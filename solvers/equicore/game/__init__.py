"""A market's agents and teams, and the rules that turn users' numbers into exact weights."""
