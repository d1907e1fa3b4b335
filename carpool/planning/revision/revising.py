"""The shared routes of a revision: the given and locked ones as they are, and the rest searched for."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from carpool.errors import InputError, NoPlanError, Problem
from carpool.formatting import plainly_spaced, some_names
from carpool.model import DaySoFar, GivenRoute, Plan, RevisionKind, Route, SiteKey
from carpool.model.settings import OF_NO_EFFECT_ON_ROUTES, SEARCHES, approximation_refusal
from carpool.planning.evaluation.evaluate import evaluate
from carpool.planning.problem.data import ProblemData
from carpool.planning.revision.differences import changes_and_retimed, gains_note, routes_note
from carpool.planning.revision.resolving import RouteResolver, numbered_as_before, route_ids
from carpool.planning.solving.coalition_problem import cost_without_time
from carpool.planning.solving.shared import SearchResult, with_way_given
from carpool.solver import Clock, Solution, Trips
from carpool.spelling import Option

NOT_LISTED = "It is on none of the routes."
LOCKED_OUT = "No truck that is not locked can take it."


@dataclass(frozen=True)
class Revision:
    """What a dispatcher asks of a plan beyond its settings: routes to drive as given, or to start from."""

    routes: Sequence[GivenRoute]
    kind: RevisionKind = "given"
    # The labels of the routes that stay as they are, whatever the kind.
    locked: frozenset[str] = frozenset()
    # What the new plan's changes are counted from; None if it lists none.
    earlier: Sequence[GivenRoute] | None = None
    # The version that has those routes, if it is at hand. The new one takes over what still holds of it.
    previous: Plan | None = None
    # What has happened since that version's trucks set out, if they have.
    so_far: DaySoFar | None = None

    @classmethod
    def replanning(cls, plan: Plan, locked: Iterable[object] = (), so_far: DaySoFar | None = None) -> Self:
        """The revision that starts from an earlier plan, and keeps the routes with the `locked` ids."""
        routes = list(map(GivenRoute.of, plan.routes))
        return cls(routes, "replan", frozenset(map(str, locked)), routes, plan, so_far or plan.so_far)

    def require_known_locks(self) -> None:
        """Raises InputError if a lock names none of the routes."""
        labels = [each.label for each in self.routes]
        if unknown := sorted(self.locked.difference(labels)):
            raise InputError(
                f"{Option('lock', unknown[0])}: there is no such route. Choose from {some_names(labels)}."
            )


class Reviser:
    """Carries out a revision.

    Making it raises InputError, before any search, if the revision does not fit the day.
    """

    def __init__(self, revision: Revision, data: ProblemData) -> None:
        instance = data.instance
        self._kind, self._data, self._instance = revision.kind, data, instance
        self._ids, self._earlier = route_ids(revision.routes), revision.earlier
        self._previous, self._locked = revision.previous, revision.locked
        self._doubts = tuple(str(doubt) for each in revision.routes for doubt in each.doubts)
        labels = [each.label for each in revision.routes]
        revision.require_known_locks()
        if self._kind != "given" and data.settings.algorithm not in SEARCHES:
            raise InputError(approximation_refusal(data.settings.algorithm, "an earlier plan"))
        fixed = set(labels) if self._kind == "given" else set(revision.locked)
        trips = RouteResolver(data).trips(revision.routes, fixed)
        ids = {number for number, label in zip(self._ids, labels, strict=True) if label in fixed}
        self._fixed = {number: trip for number, trip in trips.items() if number in ids}
        self._open = {number: trip for number, trip in trips.items() if number not in ids}
        self._reason = NOT_LISTED if self._kind == "given" else LOCKED_OUT if self._fixed else None
        self._free = instance.left_out(self._fixed.values())
        if self._kind != "given":
            self._leave_out_ties_to_locked_routes()

    def revised(self, clock: Clock, tick: Callable[[], None]) -> SearchResult:
        """The revision's trips: the given and locked ones, and those found for the other orders."""
        instance = self._instance
        found, cut_short = self._search_unlocked(clock, tick) if self._kind != "given" else ([], False)
        numbered = self._fixed | numbered_as_before(found, self._open, instance.size, self._ids)
        ids = sorted(numbered)
        trips = [numbered[number] for number in ids]
        left_out = tuple(instance.left_out(trips))
        shared = Solution(
            cycles=[],
            trips=trips,
            cost=cost_without_time(instance, trips),
            left_out=left_out,
            settled=not left_out,
            cut_short=cut_short,
            notes=self._doubts,
        )
        return SearchResult(shared, ids=ids, reason=self._reason, fixed=frozenset(self._fixed))

    def require_all_served(self, found: SearchResult) -> None:
        """Raises NoPlanError if locks leave orders out without `allow_unserved`."""
        if found.shared.left_out and self._reason == LOCKED_OUT and not self._data.settings.allow_unserved:
            names = some_names([self._data.nodes[node].site.label for node in found.shared.left_out])
            raise NoPlanError(
                f"No truck that is not locked was found to take {names}. Leave routes out of "
                f"{Option('lock')}, or plan the rest with {Option('allow_unserved', True)}."
            )

    def late_at_timed_streets(self) -> frozenset[SiteKey]:
        """The sites with a street's hours to keep, on the given or locked routes that break a rule."""
        if not (hours := self._data.day.street_hours):
            return frozenset()
        late = [route for route in evaluate(self._data, self._fixed, traced=False) if route.violations]
        return frozenset(stop.site.key for route in late for stop in route.stops if stop.site.key in hours)

    def locked_routes(self) -> list[Route]:
        """The previous version's routes that are to keep their times; none if the traffic has changed."""
        old, new = self._previous, self._data.settings
        if not old or (old.settings.traffic, old.settings.date) != (new.traffic, new.date):
            return []
        return [route for route in old.routes if str(route.id) in self._locked]

    def with_changes(self, plan: Plan) -> Plan:
        """The plan with its differences from the earlier routes, and a note on them."""
        data, earlier = self._data, self._earlier
        warehouses = {node.site.key for node in data.nodes if node.kind == "warehouse"}
        if self._kind == "optimise":
            before = evaluate(data, self._fixed | self._open, traced=False)
            note: str | None = gains_note(before, plan.routes, warehouses)
        else:
            note = routes_note(earlier or (), plan.routes, warehouses)
        plan = replace(plan, revision=self._kind, revision_note=note and plainly_spaced(note))
        if earlier is None:
            return plan
        changes, retimed = changes_and_retimed(earlier, plan.routes, warehouses)
        plan = replace(plan, changes=changes, retimed=retimed)
        return as_next_version(plan, self._previous) if self._previous else plan

    def _search_unlocked(self, clock: Clock, tick: Callable[[], None]) -> tuple[Trips, bool]:
        """Searches trips for the tasks on no given or locked route, starting from the earlier trips.

        Returns the trips, and whether time ran out.
        """
        from carpool.solver import replan

        instance, seed = self._instance, self._data.settings.seed
        used = Counter(trip.truck for trip in self._fixed.values())
        fleet = tuple(
            truck if truck.count is None else replace(truck, count=max(0, truck.count - used[type_index]))
            for type_index, truck in enumerate(instance.fleet)
        )
        most = None if instance.max_trips is None else max(0, instance.max_trips - len(self._fixed))
        if not self._free or most == 0 or all(truck.count == 0 for truck in fleet):
            return [], False
        part = instance.subinstance(self._free, fleet=fleet, max_trips=most)
        start = part.from_parent(self._open.values())
        times = {
            (s.company, s.site_id): s.service_start_s for each in self._earlier or () for s in each.stops
        }
        keys = (self._data.nodes[task] for task in self._free)
        starts = {
            n: at for n, node in enumerate(keys) if not node.portion and (at := times.get(node.site.key))
        }
        near = replan(part.instance, seed, clock, tick, start, starts)
        found = with_way_given(part.instance, near, self._data)
        return part.to_parent(found.trips), found.cut_short

    def _leave_out_ties_to_locked_routes(self) -> None:
        """Keeps from the search each task that must ride with a locked route it is not on.

        Without `allow_unserved`, it raises InputError for them instead.
        """
        locked = {stop: number for number, trip in self._fixed.items() for stop in trip.stops}
        problems, tied = [], set[int]()
        for group in self._instance.groups:
            if routes := [locked[node] for node in group if node in locked]:
                tied.update(group)
                for site in (self._data.nodes[node].site for node in group if node not in locked):
                    message = (
                        f"{site.label} must ride with stops of route {routes[0]}, which is locked. "
                        f"Leave that route out of {Option('lock')}, or plan the rest with "
                        f"{Option('allow_unserved', True)}."
                    )
                    problems.append(Problem(message, site.file, site.row))
        if problems and not self._data.settings.allow_unserved:
            raise InputError(problems)
        self._free = [node for node in self._free if node not in tied]


def as_next_version(plan: Plan, previous: Plan) -> Plan:
    """The plan numbered after the previous one, unless that is of another date.

    If only the bill was worked out anew, all that was known of the routes still holds, and is kept.
    """
    plan = plan if plan.changes else replace(plan, term_costs=previous.term_costs)
    dates = {previous.settings.date, plan.settings.date} - {None}
    plan = replace(plan, version=previous.version + 1 if len(dates) < 2 else 1)
    of_the_bill = {name: getattr(plan.settings, name) for name in OF_NO_EFFECT_ON_ROUTES}
    is_same_day = (
        replace(previous.settings, **of_the_bill) == plan.settings
        and set(previous.day.sites) == set(plan.day.sites)
        and previous.fleet == plan.fleet
    )
    if not is_same_day or previous.routes != plan.routes:
        return plan
    claims = (
        "lower_bound",
        "optimal",
        "time_to_settle_s",
        "guarantee",
        "approximation",
        "approximation_cost",
    )
    plan = replace(plan, **{name: getattr(previous, name) for name in claims}, unserved=previous.unserved)
    return replace(plan, revision=previous.revision) if plan.revision == "given" else plan
