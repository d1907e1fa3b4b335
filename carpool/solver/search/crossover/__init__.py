"""Edge assembly crossover, for the paper's model."""
