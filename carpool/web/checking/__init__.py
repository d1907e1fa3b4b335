"""Between upload and plan: what the check page shows, and what its form changes."""
