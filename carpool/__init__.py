"""Carpool plans shared truck routes for several companies on OpenStreetMap roads."""

import importlib
from typing import TYPE_CHECKING, Any

from carpool.errors import CarpoolError, InputError, NoPlanError, RoadError

if TYPE_CHECKING:
    from carpool.api import Plan, calibrate, plan, plan_days, read_plan, read_sites, settle
    from carpool.roads import load_roads
    from carpool.sites import read_fleet
    from carpool.solver import Solution, solve

__all__ = [
    "CarpoolError",
    "InputError",
    "NoPlanError",
    "Plan",
    "RoadError",
    "Solution",
    "calibrate",
    "load_roads",
    "plan",
    "plan_days",
    "read_fleet",
    "read_plan",
    "read_sites",
    "settle",
    "solve",
]

# Imported on first use, so that each command pays only for the parts it needs.
_HOMES = {
    "Plan": "api",
    "calibrate": "api",
    "plan": "api",
    "plan_days": "api",
    "settle": "api",
    "load_roads": "roads",
    "read_fleet": "sites",
    "read_plan": "api",
    "read_sites": "api",
    "Solution": "solver",
    "solve": "solver",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'carpool' has no attribute {name!r}")
    return getattr(importlib.import_module(f"carpool.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
