"""A finished plan: everything the exports need, and nothing about files."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from carpool.planning.settings import Settings
from carpool.roads import Kerb, Leg, SourceKind, Street, Vehicle
from carpool.sites import BadRow, Site
from carpool.solver import nearness
from carpool.spelling import Spelling, spelled


@dataclass(frozen=True)
class Stop:
    site: Site
    kerb: Kerb
    # The drive to this stop; of no length for the first of a route without a depot.
    leg: Leg
    # The truck leaves the way it came, so the driver needs room to turn.
    turn_around: bool = False
    # With `repeating`: a delivery of goods that were picked up on the lap before.
    next_lap: bool = False
    # In seconds after midnight; None in a plan with no start time, window, service time or limit on hours.
    arrival_s: int | None = None
    wait_s: int = 0
    service_s: int = 0
    # On board on leaving; None in a plan without loads.
    load: float | None = None

    @property
    def departure_s(self) -> int | None:
        return None if self.arrival_s is None else self.arrival_s + self.wait_s + self.service_s


@dataclass(frozen=True)
class Depot:
    lat: float
    lon: float
    kerb: Kerb


@dataclass(frozen=True)
class Route:
    """One truck's closed trip. Ids count from 1."""

    id: int
    stops: tuple[Stop, ...]
    return_leg: Leg
    depot: Depot | None = None

    @property
    def start_s(self) -> int | None:
        """The time of day at which the trip begins, if the plan has times of day."""
        first = self.stops[0]
        return None if first.arrival_s is None else first.arrival_s - first.leg.seconds

    @property
    def end_s(self) -> int | None:
        return None if self.start_s is None else self.start_s + self.duration_s

    @property
    def legs(self) -> list[Leg]:
        return [stop.leg for stop in self.stops] + [self.return_leg]

    @property
    def distance_m(self) -> int:
        return sum(leg.metres for leg in self.legs)

    @property
    def driving_s(self) -> int:
        return sum(leg.seconds for leg in self.legs)

    @property
    def duration_s(self) -> int:
        return self.driving_s + sum(stop.wait_s + stop.service_s for stop in self.stops)

    @property
    def companies(self) -> list[str]:
        return list(dict.fromkeys(stop.site.company for stop in self.stops))

    @property
    def path(self) -> NDArray[np.float64]:
        """The closed line through every road vertex driven, as (lon, lat)."""
        first, *rest = self.legs
        points = np.concatenate([first.path, *(leg.path[1:] for leg in rest)])
        # A line needs two points even when all the sites share one address.
        return points if len(points) > 1 else np.repeat(points, 2, axis=0)


@dataclass(frozen=True)
class Share:
    """What one company would drive alone, and its part of the shared plan."""

    company: str
    sites: int
    route_ids: tuple[int, ...]
    alone_routes: tuple[Route, ...]
    share_m: int
    # In hundredths of the currency; None without a cost per kilometre or hour.
    alone_cents: int | None = None
    share_cents: int | None = None

    @property
    def alone_m(self) -> int:
        return sum(route.distance_m for route in self.alone_routes)

    @property
    def alone_s(self) -> int:
        return sum(route.duration_s for route in self.alone_routes)

    @property
    def saving_m(self) -> int:
        return self.alone_m - self.share_m


@dataclass(frozen=True, kw_only=True)
class Split:
    """One way to share the plan out. Its tuples are in the order of the plan's companies."""

    method: str
    metres: tuple[int, ...]
    cents: tuple[int, ...] | None = None
    # The standard error of each share, where coalitions were sampled.
    error_m: tuple[int, ...] | None = None
    # The group of companies that would gain most by leaving, and how much; empty if none is known to.
    leavers: tuple[str, ...] = ()
    leavers_gain_m: int = 0
    # In a planner's words and naming no company: how it was worked out, if not exactly.
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Fairness:
    # The split that the shares follow comes first; the other three are there if coalitions were solved.
    splits: tuple[Split, ...]
    # How many groups of companies were planned on their own, single ones too, and whether that is all.
    coalitions: int
    complete: bool
    # Whether no split can satisfy every group; None if that is not known.
    core_empty: bool | None = None
    # The verdict on the chosen split, in a planner's words.
    verdict: str = ""


@dataclass(frozen=True, kw_only=True, repr=False)
class PlanData:
    settings: Settings
    routes: tuple[Route, ...]
    companies: tuple[Share, ...]
    road_source: SourceKind = "osm"
    # In metres or seconds, as optimized.
    lower_bound: int | None = None
    optimal: bool = False
    # The proven factor of the named approximation, where its premises hold.
    guarantee: float | None = None
    # The best of the paper's approximations that ran, and its metres or seconds unaided.
    approximation: str | None = None
    approximation_cost: int | None = None
    fairness: Fairness | None = None
    co2_kg_per_km: float = 0.0
    warnings: tuple[str, ...] = ()
    skipped_rows: tuple[BadRow, ...] = ()
    backdrop: tuple[Street, ...] = ()

    @property
    def vehicle(self) -> Vehicle:
        return self.settings.road_options.vehicle

    @property
    def distance_m(self) -> int:
        return sum(route.distance_m for route in self.routes)

    @property
    def duration_s(self) -> int:
        return sum(route.duration_s for route in self.routes)

    @property
    def alone_distance_m(self) -> int:
        return sum(share.alone_m for share in self.companies)

    @property
    def alone_duration_s(self) -> int:
        return sum(share.alone_s for share in self.companies)

    @property
    def saving_m(self) -> int:
        return self.alone_distance_m - self.distance_m

    @property
    def saving_fraction(self) -> float:
        return self.saving_m / self.alone_distance_m if self.alone_distance_m else 0.0

    @property
    def cost(self) -> int:
        """What was minimised: metres, or seconds of driving."""
        by_distance = self.settings.optimize == "distance"
        return self.distance_m if by_distance else sum(route.driving_s for route in self.routes)

    @property
    def gap(self) -> float | None:
        """How far above the best possible the plan can be, as a fraction; None when that is unknown."""
        if self.optimal:
            return 0.0
        return self.cost / self.lower_bound - 1 if self.lower_bound else None

    @property
    def quality(self) -> str | None:
        """Nearness to the best possible in what was minimised and under the plan's rules."""
        return nearness(self.cost, self.lower_bound, self.optimal)

    def spelled(self, spelling: Spelling | None = None) -> Self:
        """With the options in its messages as a front end names them."""
        texts = {"warnings": self.warnings, "fairness": self.fairness, "skipped_rows": self.skipped_rows}
        return replace(self, **spelled(texts, spelling))

    def __repr__(self) -> str:
        change = "saved" if self.saving_m >= 0 else "more than driving alone"
        return (
            f"<Plan: {len(self.routes)} routes for {len(self.companies)} companies, "
            f"{self.distance_m / 1000:.1f} km, {abs(self.saving_fraction):.0%} {change}>"
        )
