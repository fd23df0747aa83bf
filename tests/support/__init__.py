"""Oracles, sample games and fixtures that the tests share."""
