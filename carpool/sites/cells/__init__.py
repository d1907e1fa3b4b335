"""One cell's text into its value."""
