"""Essential, viable and subpar agents and teams, in linear time after one matching."""
