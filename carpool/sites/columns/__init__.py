"""Headers into fields."""
