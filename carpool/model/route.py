"""A route: one truck's day, as stops whose activities form one timeline. All totals derive from those."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from carpool.model.activities import (
    Activity,
    Break,
    Drive,
    Load,
    Service,
    Setup,
    Unload,
    Wait,
    stop_activities,
)
from carpool.model.order import Consignment, Portion, total_amounts
from carpool.model.reports import PlannedTimes, Report, StopStatus
from carpool.model.roads import Kerb, Leg
from carpool.model.site import Amounts, Site
from carpool.model.times import Window
from carpool.model.vehicles import Vehicle, VehicleType
from carpool.model.violation import Violation

# A "site" is served once, a "warehouse" may be called at any number of times, and a "base" is in no list.
StopKind = Literal["site", "warehouse", "base"]
# The id of the place at which a truck broke down. It is a base that no fleet lists.
BREAKDOWN_ID = "breakdown"
SomeActivity = TypeVar("SomeActivity", bound=Activity)


@dataclass(frozen=True)
class Base:
    """A place where trucks start, end or reload: the depot, or a truck's own base or end."""

    lat: float
    lon: float
    kerb: Kerb
    name: str
    is_depot: bool


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A truck's halt at one place, with all that it does from leaving the previous stop to leaving here."""

    # At a base, a stand-in of no company that has the base's name and position.
    site: Site
    kerb: Kerb
    activities: tuple[Activity, ...]
    kind: StopKind = "site"
    # Whether the activities' times are times of day. If not, they count from the start of the route.
    timed: bool = False
    # The site's windows as planned: one that would be over before the start is the next morning's.
    windows: tuple[Window, ...] = ()
    # On leaving; empty in a plan without loads.
    on_board: Amounts = field(default_factory=dict, hash=False)
    # The order served here, if its other end is a store.
    order_id: str | None = None
    # Where that order is split: which part this is, and its load, even if a given route lacks it on board.
    portion: Portion | None = None
    part_loads: Amounts = field(default_factory=dict, hash=False)
    # The truck leaves the way it came, so the driver needs room to turn.
    turn_around: bool = False
    # With `repeating`: a delivery of goods that were picked up on the lap before.
    next_lap: bool = False
    # How much later it could be reached with no window missed from here on; None if no window lies ahead.
    slack_s: int | None = None
    # In a day under way: whether the truck has left it, what its driver reported, and its earlier times.
    status: StopStatus = "planned"
    report: Report | None = None
    planned: PlannedTimes | None = None

    def activities_of(self, kind: type[SomeActivity]) -> list[SomeActivity]:
        """Its activities of one class, in order."""
        return [activity for activity in self.activities if isinstance(activity, kind)]

    @cached_property
    def leg(self) -> Leg:
        """The way to this stop; of no length at the start of a route."""
        return self.activities_of(Drive)[0].leg

    @cached_property
    def service(self) -> Service:
        """The loading, unloading or other work at this stop, with its start and end."""
        return self.activities_of(Service)[0]

    @cached_property
    def reached_s(self) -> int:
        """When the truck arrives, on the route's timeline: the start of its setup, if it has one.

        Without a setup, it is the end of the drive or of the break, whichever is later.
        """
        if setups := self.activities_of(Setup):
            return setups[0].start_s
        return max(activity.end_s for activity in self.activities if isinstance(activity, Drive | Break))

    @property
    def arrival_s(self) -> int | None:
        """`reached_s` as a time of day; None in a plan without times of day."""
        return self.reached_s if self.timed else None

    @property
    def departure_s(self) -> int | None:
        """The time of day at which the truck leaves; None in a plan without times of day."""
        return self.service.end_s if self.timed else None

    @cached_property
    def setup_s(self) -> int:
        """The time spent parking and signing."""
        return sum(setup.duration_s for setup in self.activities_of(Setup))

    @property
    def wait_s(self) -> int:
        """The time between the arrival and the service that is not setup."""
        return self.service.start_s - self.reached_s - self.setup_s

    @property
    def service_s(self) -> int:
        """The time that the service takes."""
        return self.service.duration_s

    @cached_property
    def to_load(self) -> tuple[Consignment, ...]:
        """The consignments that come on board here, in the order of the stops at which they leave."""
        return tuple(each for load in self.activities_of(Load) for each in load.consignments)

    @cached_property
    def to_unload(self) -> tuple[Consignment, ...]:
        """The consignments that leave the truck here, in the order in which they came on board."""
        return tuple(each for unload in self.activities_of(Unload) for each in unload.consignments)

    @property
    def loaded(self) -> Amounts:
        """How much comes on board here, by unit."""
        return total_amounts(self.to_load, self.on_board)

    @property
    def unloaded(self) -> Amounts:
        """How much leaves the truck here, by unit."""
        return total_amounts(self.to_unload, self.on_board)

    @property
    def load(self) -> float | None:
        """The plain load on board on leaving; None in a plan without it."""
        return self.on_board.get("")

    @property
    def idle_s(self) -> int:
        """How long the truck stands at the previous stop before a replan sends it here."""
        return self.activities[0].duration_s if isinstance(self.activities[0], Wait) else 0

    @property
    def planned_times(self) -> PlannedTimes:
        """Its times as they were planned, whatever has been reported since."""
        return self.planned or PlannedTimes(
            self.leg.seconds, self.setup_s, self.service.start_s, self.service.end_s
        )

    @property
    def expected_start_s(self) -> int:
        """When its service starts. For a reported stop, that is its planned service before the truck left."""
        planned = self.planned_times
        service_s = planned.departure_s - planned.service_start_s
        return self.report.time_s - service_s if self.report else self.service.start_s

    @property
    def is_late(self) -> bool:
        """Whether its service starts after its last window."""
        closes = self.windows[-1][1] if self.timed and self.windows else None
        return closes is not None and self.expected_start_s > closes

    @property
    def may_be_late(self) -> bool:
        """Whether its company has put a price on lateness here, so that being late breaks no rule."""
        return self.kind == "site" and self.site.late_cost_per_hour is not None

    @property
    def is_at_breakdown(self) -> bool:
        """Whether it is where a truck broke down: the end of that truck's route, or a call for its goods."""
        return self.kind == "base" and self.site.site_id == BREAKDOWN_ID

    def with_activities(self, **changes: Any) -> "Stop":
        """The stop with its timeline laid out anew. `changes` are arguments of `stop_activities`."""
        own: dict[str, Any] = {
            "leaves_s": self.activities[0].start_s,
            "leg": self.leg,
            "service": self.service,
            "idle_s": self.idle_s,
            "setup_s": self.setup_s,
            "breaks": self.activities_of(Break),
            "unload": self.to_unload,
            "load": self.to_load,
        }
        return replace(self, activities=stop_activities(**own | changes))

    @property
    def base(self) -> Base | None:
        """The base at which this stop lies; None at a site of the lists."""
        site = self.site
        return Base(site.lat, site.lon, self.kerb, site.name, site.is_depot) if self.kind == "base" else None


class DriverBreak(NamedTuple):
    """When a break is, and where among its stops."""

    start_s: int
    length_s: int
    # The index of the stop whose service comes next; the number of stops for the way to the end.
    before: int


@dataclass(frozen=True, kw_only=True)
class RouteTotals:
    """What a route comes to, without its stops. It is all that a plan folder keeps of a drive alone."""

    truck: VehicleType
    stops: int
    distance_m: int
    driving_s: int
    duration_s: int
    cost_cents: int | None


@dataclass(frozen=True, kw_only=True)
class Route:
    """One truck's day: where it starts, its stops in order, and where it ends."""

    # From 1.
    id: int
    truck: VehicleType
    # At its base. None if the route starts at its first stop.
    start: Stop | None = None
    # Calls at a base in the course of the day are among them.
    stops: tuple[Stop, ...]
    # At a base; or else at the first stop's site if the truck returns, and at the last one's if not.
    end: Stop
    # None in a plan without prices.
    cost_cents: int | None = None
    violations: tuple[Violation, ...] = ()
    # The share of the plan's margin that its times leave room for.
    margin_kept: float = 1.0
    # How many of `all_stops` have times that this version did not choose. It is not stored.
    fixed_stops: int = field(default=0, compare=False)

    @property
    def all_stops(self) -> tuple[Stop, ...]:
        """The start, if there is one, the stops and the end."""
        return (*([self.start] if self.start else ()), *self.stops, self.end)

    def with_all_stops(self, stops: Sequence[Stop]) -> "Route":
        """The route with these in place of its `all_stops`."""
        first = bool(self.start)
        return replace(self, start=stops[0] if first else None, stops=tuple(stops[first:-1]), end=stops[-1])

    @property
    def site_stops(self) -> list[Stop]:
        """The stops at sites of the lists: all but the calls at bases."""
        return [stop for stop in self.stops if stop.kind != "base"]

    @property
    def activities(self) -> list[Activity]:
        """The whole timeline, in order and without gaps."""
        return [activity for stop in self.all_stops for activity in stop.activities]

    @property
    def legs(self) -> list[Leg]:
        """The way to each stop, and then to the end."""
        return [stop.leg for stop in (*self.stops, self.end)]

    @cached_property
    def distance_m(self) -> int:
        """The length of all its legs."""
        return sum(leg.metres for leg in self.legs)

    @cached_property
    def driving_s(self) -> int:
        """The time spent driving."""
        return sum(activity.duration_s for activity in self.activities if isinstance(activity, Drive))

    @property
    def duration_s(self) -> int:
        """The time from setting out to the end, waits and breaks included."""
        return self.end.service.end_s - self._sets_out_s

    @property
    def start_s(self) -> int | None:
        """The time of day at which the truck sets out; None in a plan without times of day."""
        return self._sets_out_s if self.end.timed else None

    @property
    def end_s(self) -> int | None:
        """The time of day at which the route ends; None in a plan without times of day."""
        return self.end.departure_s

    @cached_property
    def breaks(self) -> tuple[DriverBreak, ...]:
        """All the driver's breaks, in order."""
        return tuple(
            DriverBreak(pause.start_s, pause.duration_s, index)
            for index, stop in enumerate((*self.stops, self.end))
            for pause in stop.activities_of(Break)
        )

    @cached_property
    def driver_break(self) -> DriverBreak | None:
        """The truck's own break, or else the first that the law asks for; None if there is no break."""
        own = {each.start_s for each in self.activities if isinstance(each, Break) and not each.for_law}
        return min(self.breaks, key=lambda pause: pause.start_s not in own, default=None)

    @cached_property
    def doors(self) -> int:
        """How many times it calls at a door, at least 1.

        Consecutive stops at one kerb count once, and stops at a base do not count.
        """
        kerbs = [None if stop.kind == "base" else stop.kerb.position for stop in self.stops]
        loops = self.start is None and self.end.base is None and self.truck.returns
        return doors_called_at(kerbs, loops=loops)

    @property
    def exact_cents(self) -> float:
        """What the route costs at its truck's prices, before rounding."""
        return self.truck.price_cents(self.distance_m, self.duration_s, self.doors)

    @property
    def totals(self) -> RouteTotals:
        """Its figures, without its stops."""
        return RouteTotals(
            truck=self.truck,
            stops=len(self.site_stops),
            distance_m=self.distance_m,
            driving_s=self.driving_s,
            duration_s=self.duration_s,
            cost_cents=self.cost_cents,
        )

    @property
    def peak_loads(self) -> Amounts:
        """The most that is on board at any time, by unit."""
        levels = [stop.on_board for stop in self.all_stops]
        return {unit: max(level.get(unit, 0) for level in levels) for unit in self.stops[0].on_board}

    @property
    def to_load(self) -> tuple[Consignment, ...]:
        """What the truck takes on at the base where it starts."""
        return self.start.to_load if self.start else ()

    @property
    def to_unload(self) -> tuple[Consignment, ...]:
        """What the truck puts down at the base where it ends."""
        return self.end.to_unload

    @property
    def vehicle(self) -> Vehicle:
        """The size of truck that its roads were chosen for."""
        return self.truck.size

    @property
    def depot(self) -> Base | None:
        """The base at which it starts, be that the depot or not; None if it starts at its first stop."""
        return self.start.base if self.start else None

    @property
    def bases(self) -> list[Base]:
        """The bases at which it starts, reloads and ends, in order."""
        return [base for stop in self.all_stops if (base := stop.base)]

    @property
    def companies(self) -> list[str]:
        """The companies whose sites it serves, in the order of their first stops."""
        return list(dict.fromkeys(stop.site.company for stop in self.site_stops))

    @property
    def path(self) -> NDArray[np.float64]:
        """The line through every road vertex driven, as (lon, lat)."""
        first, *rest = self.legs
        points = np.concatenate([first.path, *(leg.path[1:] for leg in rest)])
        # A line needs two points even when all the sites share one address.
        return points if len(points) > 1 else np.repeat(points, 2, axis=0)

    @property
    def _sets_out_s(self) -> int:
        return (self.start or self.stops[0]).activities[0].start_s


def doors_called_at(doors: Sequence[Hashable | None], *, loops: bool) -> int:
    """The number of doors at which a route calls, at least 1, given the door of each of its stops.

    Consecutive stops at one door count once. None stands for a base, which does not count. A route that
    `loops` ends where it began, so its last stop and its first are consecutive too.
    """
    before = [doors[-1] if loops else None, *doors[:-1]]
    return max(1, sum(door not in (None, last) for last, door in zip(before, doors, strict=True)))
