"""What shows only when all sites are seen together."""
