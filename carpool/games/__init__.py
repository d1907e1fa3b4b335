"""Cooperative cost games: how to split a cost fairly. Knows nothing of routes."""
