"""What coalitions could do on their own, and who pays what."""
