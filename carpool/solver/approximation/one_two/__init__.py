"""The 11/9- and 7/6-approximations for weights 1 and 2."""

from carpool.solver.approximation.one_two.algorithm import approximate

__all__ = ["approximate"]
