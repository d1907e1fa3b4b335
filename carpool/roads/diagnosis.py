"""Why a vehicle cannot reach a place, found by trying smaller ones."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from carpool.errors import RoadError
from carpool.roads.builder import build_network
from carpool.roads.model import VEHICLES, Place, RoadOptions, Vehicle
from carpool.roads.raw import RawRoads
from carpool.roads.snapping import Unreachable, snap

DIMENSIONS = {
    "weight_t": "its weight of {:g} t, or a ban on trucks,",
    "height_m": "its height of {:g} m",
    "width_m": "its width of {:g} m",
    "length_m": "its length of {:g} m",
}


def explained(
    error: Unreachable, read: Callable[[], RawRoads], places: Sequence[Place], options: RoadOptions
) -> RoadError:
    """The same problems, each with the vehicle that could reach its place and what keeps this one out."""
    ours, van = options.vehicle, VEHICLES["van"]
    too_large = [name for name in DIMENSIONS if getattr(ours, name) > getattr(van, name)]
    if not too_large:
        return RoadError(error.problems)
    raw = read()

    def reached_by(vehicle: Vehicle) -> set[int]:
        return set(error.places) - _stranded(raw, places, replace(options, vehicle=vehicle))

    by_van = reached_by(van)
    shrunk = {name: reached_by(replace(ours, **{name: getattr(van, name)})) for name in too_large if by_van}
    problems = []
    for place, problem in zip(error.places, error.problems, strict=True):
        causes = [DIMENSIONS[name].format(getattr(ours, name)) for name in shrunk if place in shrunk[name]]
        reason = f": {' or '.join(causes)} keeps this {ours.kind} out" if causes else ""
        hint = f" Unlike it, a van could reach the site{reason}." if place in by_van else ""
        problems.append(replace(problem, message=problem.message + hint))
    return RoadError(problems)


def _stranded(raw: RawRoads, places: Sequence[Place], options: RoadOptions) -> set[int]:
    network = build_network(raw, options.vehicle)
    try:
        # With no main part given, every part is tried.
        snap(network, np.zeros(len(network.rank), bool), places, options)
    except Unreachable as error:
        return set(error.places)
    return set()
