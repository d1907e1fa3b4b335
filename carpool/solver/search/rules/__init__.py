"""A module for each rule: what it knows of a route, and whether a change would break it."""
