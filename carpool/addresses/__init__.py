"""Matches the addresses of site lists to places."""
