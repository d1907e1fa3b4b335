"""The algorithms of Fernandes, Lintzmayer and Moura, "Approximations for the Steiner Multicycle Problem"."""
