"""The companies together, and each alone."""
