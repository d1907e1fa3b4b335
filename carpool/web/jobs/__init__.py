"""Keeps plans in the data folder and runs them, one at a time, in child processes."""

from carpool.web.jobs.service import PlanService

__all__ = ["PlanService"]
