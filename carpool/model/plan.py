"""The finished plan. It is the same value whether it was just made or read from a folder."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple, Self

from carpool.formatting import mileage, nearness, percent, plainly_spaced
from carpool.model.baselines import Baselines
from carpool.model.day import Day
from carpool.model.order import Portion
from carpool.model.reports import DaySoFar
from carpool.model.roads import SourceKind, Street
from carpool.model.route import Base, Route, RouteTotals
from carpool.model.settings import Settings, in_units_of
from carpool.model.shares import Fairness, Share, TermCost
from carpool.model.site import BadRow, Site
from carpool.model.vehicles import Vehicle, VehicleType
from carpool.model.violation import Violation
from carpool.spelling import Spelling, spelled

# "given": routes are driven as they are. "replan": they are fitted to the lists, moving few stops.
# "optimise": the same search, for routes that fit the lists, and so with a note of what it gained.
RevisionKind = Literal["given", "replan", "optimise"]
# A customer should be told if the truck comes more than this sooner or later.
RETIMED_S = 15 * 60


@dataclass(frozen=True)
class Unserved:
    """A site that the plan leaves out, and why. Of a split load, each part that is left out has an entry."""

    site: Site
    reason: str
    portion: Portion | None = None
    # The reason as the site's company may learn it: with no fact of another company's truck.
    # None if an earlier release made the plan.
    own_reason: str | None = None


class _Move(NamedTuple):
    """A site, with its route in the earlier plan and in this one."""

    company: str
    site_id: str
    from_route: int | None
    to_route: int | None


class Change(_Move):
    """A stop that is on another route than in the earlier plan, or is served at another time.

    `from_route` is None if the stop is new, and `to_route` is None if it is no longer served.
    """

    # The old and the new start of service; None without times of day. They are no items of the tuple, which
    # programs unpack into four.
    from_s: int | None = None
    to_s: int | None = None

    def with_times(self, from_s: int | None, to_s: int | None) -> "Change":
        """A copy with these times."""
        timed = Change(*self)
        timed.from_s, timed.to_s = from_s, to_s
        return timed


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan:
    """A day with its routes, what is left out, the rules that are broken and each company's share."""

    day: Day
    routes: tuple[Route, ...]
    companies: tuple[Share, ...]
    unserved: tuple[Unserved, ...] = ()
    fairness: Fairness | None = None
    road_source: SourceKind = "osm"
    # In metres, seconds or cents, as optimized.
    lower_bound: int | None = None
    optimal: bool = False
    # The time limit with which the search would have settled; None if it has.
    time_to_settle_s: int | None = None
    # The proven factor of the named approximation, where its premises hold.
    guarantee: float | None = None
    # The best of the paper's approximations that ran, and its metres or seconds unaided.
    approximation: str | None = None
    approximation_cost: int | None = None
    co2_kg_per_km: float = 0.0
    warnings: tuple[str, ...] = ()
    # Its number among the plans that were made for its day, from 1.
    version: int = 1
    # In a day under way, the time of day from which it was replanned, and whether the day was over by then.
    now_s: int | None = None
    is_over: bool = False
    # The name of each truck that broke down before its first stop, and so has no route.
    out_of_service: tuple[str, ...] = ()
    # For the coordinator alone.
    term_costs: tuple[TermCost, ...] = ()
    baselines: Baselines = field(default_factory=Baselines, compare=False)
    # None unless it was made from an earlier plan.
    changes: tuple[Change, ...] | None = None
    # The stops that keep their truck, and whose service moves by over `RETIMED_S`. None as for `changes`.
    retimed: tuple[Change, ...] | None = None
    # None if the routes were searched for freely.
    revision: RevisionKind | None = None
    # What else a revision did, in a planner's words.
    revision_note: str | None = None
    # The streets to draw behind the routes. A plan that is read from a folder has none.
    backdrop: tuple[Street, ...] = field(default=(), compare=False)

    @property
    def settings(self) -> Settings:
        """The day's settings."""
        return self.day.settings

    @property
    def so_far(self) -> DaySoFar | None:
        """The moment of its day at which it was made; None if no truck had set out."""
        return None if self.now_s is None else DaySoFar(now_s=None if self.is_over else self.now_s)

    @property
    def fleet(self) -> tuple[VehicleType, ...]:
        """The vehicle types that the user listed; empty if there was no fleet."""
        return self.day.fleet

    @property
    def skipped_rows(self) -> tuple[BadRow, ...]:
        """The rows that `skip_bad_rows` left out."""
        return self.day.skipped_rows

    @property
    def vehicle(self) -> Vehicle:
        """The size of every truck for which the fleet states none."""
        return self.settings.default_vehicle

    @property
    def violations(self) -> tuple[Violation, ...]:
        """The rules that given or locked routes break, and the orders left out without `allow_unserved`."""
        missed = () if self.settings.allow_unserved else self.unserved
        return (
            *(each for route in self.routes for each in route.violations if not each.by_traffic),
            *(Violation(rule="unserved", route=None, site=each.site, wording=each.reason) for each in missed),
        )

    @property
    def delays(self) -> tuple[Violation, ...]:
        """The windows and shifts that the usual traffic makes it miss, in a day that fits on empty roads."""
        return tuple(each for route in self.routes for each in route.violations if each.by_traffic)

    @cached_property
    def bases(self) -> list[Base]:
        """Each place at which a truck starts, ends or reloads, once."""
        bases: dict[tuple[float, float], Base] = {}
        for base in (base for route in self.routes for base in route.bases):
            bases.setdefault((base.lat, base.lon), base)
        return list(bases.values())

    @property
    def alone_totals(self) -> list[RouteTotals]:
        """The totals of every route that the companies would drive, each on its own."""
        return [route for share in self.companies for route in share.alone_totals]

    @property
    def distance_m(self) -> int:
        """The length of all routes."""
        return sum(route.distance_m for route in self.routes)

    @property
    def driving_s(self) -> int:
        """The driving time of all routes."""
        return sum(route.driving_s for route in self.routes)

    @property
    def duration_s(self) -> int:
        """The working time of all routes: driving, service, waits and breaks."""
        return sum(route.duration_s for route in self.routes)

    @property
    def cost_cents(self) -> int | None:
        """What all trucks cost, which is what the shares add up to; None in a plan without prices."""
        return _total([share.share_cents for share in self.companies])

    @property
    def alone_distance_m(self) -> int:
        """The distance that the companies would drive, each on its own."""
        return sum(share.alone_m for share in self.companies)

    @property
    def alone_driving_s(self) -> int:
        """The driving time of the companies, each on its own."""
        return sum(route.driving_s for route in self.alone_totals)

    @property
    def alone_duration_s(self) -> int:
        """The working time of the companies, each on its own."""
        return sum(share.alone_s for share in self.companies)

    @property
    def alone_cents(self) -> int | None:
        """What the companies would pay, each on its own; None in a plan without prices."""
        return _total([share.alone_cents for share in self.companies])

    @property
    def saving_m(self) -> int:
        """The distance that sharing saves; negative if it adds some."""
        return self.alone_distance_m - self.distance_m

    @property
    def saving_fraction(self) -> float:
        """`saving_m` as a fraction of the distance alone."""
        return self.saving_m / self.alone_distance_m if self.alone_distance_m else 0.0

    @property
    def saving_cents(self) -> int | None:
        """The money that sharing saves; None in a plan without prices."""
        return _total([share.saving_cents for share in self.companies])

    @property
    def cost(self) -> int:
        """What was minimised: metres, seconds of driving, or cents."""
        return self._as_optimized(self.distance_m, self.driving_s, self.cost_cents)

    @property
    def alone_cost(self) -> int:
        """The total for driving alone, in what is optimized: metres, seconds of driving or cents."""
        return self._as_optimized(self.alone_distance_m, self.alone_driving_s, self.alone_cents)

    @property
    def gap(self) -> float | None:
        """How far above the best possible the plan can be, as a fraction; None when that is unknown."""
        if self.optimal:
            return 0.0
        return self.cost / self.lower_bound - 1 if self.lower_bound else None

    @property
    def quality(self) -> str | None:
        """Nearness to the best possible in words, for what was minimised and under the plan's rules."""
        return nearness(self.cost, self.lower_bound, self.optimal)

    def share_error_m(self, index: int) -> int | None:
        """The standard error of the share of the company at this index, where coalitions were sampled."""
        errors = self.fairness.splits[0].error_m if self.fairness else None
        return errors[index] if errors else None

    def spelled(self, spelling: Spelling | None = None) -> Self:
        """A copy whose messages name options in a front end's `spelling`, such as flags."""

        def reworded(each: Unserved) -> Unserved:
            return replace(each, **spelled({"reason": each.reason, "own_reason": each.own_reason}, spelling))

        return replace(
            self,
            day=replace(self.day, skipped_rows=spelled(self.skipped_rows, spelling)),
            warnings=spelled(self.warnings, spelling),
            fairness=spelled(self.fairness, spelling),
            routes=tuple(
                replace(route, violations=tuple(each.spelled(spelling) for each in route.violations))
                for route in self.routes
            ),
            unserved=tuple(map(reworded, self.unserved)),
        )

    def _as_optimized(self, metres: int, seconds: int, cents: int | None) -> int:
        return {"distance": metres, "time": seconds, "cost": cents or 0}[self.settings.optimize or "distance"]

    def __repr__(self) -> str:
        change = "saved" if self.saving_m >= 0 else "more than driving alone"
        with in_units_of(self.settings):
            driven = plainly_spaced(mileage(self.distance_m))
        return (
            f"<Plan: {len(self.routes)} routes for {len(self.companies)} companies, "
            f"{driven}, {percent(abs(self.saving_fraction), 1)} {change}>"
        )


def _total(cents: list[int | None]) -> int | None:
    """The sum; None if any part is None."""
    return None if None in cents else sum(filter(None, cents))
