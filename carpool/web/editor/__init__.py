"""The route editor. The browser holds the edits; a child process that has the day's drives measures them."""
