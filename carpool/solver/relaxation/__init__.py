"""The cut relaxation, and what is built on it."""
