"""Places onto a network, and the drives between them."""
