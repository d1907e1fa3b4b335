"""How a plan's routes differ from those that it started from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from itertools import zip_longest
from typing import NamedTuple, Self

from carpool.formatting import counted, duration, listed, mileage, money, some_names
from carpool.model import Change, GivenRoute, GivenStop, Plan, Route, SiteKey
from carpool.model.plan import RETIMED_S
from carpool.planning.revision.resolving import route_ids


class Figures(NamedTuple):
    """What a route, or several together, come to: the figures by which two versions are compared."""

    metres: int = 0
    seconds: int = 0
    cents: float = 0
    trucks: int = 0
    violations: int = 0

    @classmethod
    def of(cls, route: Route) -> Self:
        """One route's distance, duration and exact cost, with its one truck and its number of violations."""
        return cls(route.distance_m, route.duration_s, route.exact_cents, 1, len(route.violations))

    @classmethod
    def total(cls, parts: Sequence[Self]) -> Self:
        """The sum of several."""
        return cls(*map(sum, zip(*parts, strict=True)))


def changes_between(old: Plan, new: Plan) -> list[Change]:
    """The stops that are new, gone or on another route, and then those that have a new time."""
    stops = (stop for route in (*old.routes, *new.routes) for stop in route.stops)
    warehouses = {stop.site.key for stop in stops if stop.kind == "warehouse"}
    changes, retimed = changes_and_retimed(list(map(GivenRoute.of, old.routes)), new.routes, warehouses)
    return [*changes, *retimed]


def changes_and_retimed(
    earlier: Sequence[GivenRoute], routes: Sequence[Route], warehouses: Set[SiteKey]
) -> tuple[tuple[Change, ...], tuple[Change, ...]]:
    """The stops that are new, gone or on another route, and those that only move by over `RETIMED_S`."""
    changes, retimed = [], []
    for each in _then_and_now(earlier, routes, warehouses):
        if each.from_route != each.to_route:
            changes.append(each)
        elif each.from_s is not None and each.to_s is not None and abs(each.to_s - each.from_s) > RETIMED_S:
            retimed.append(each)
    return tuple(changes), tuple(retimed)


def _then_and_now(
    earlier: Sequence[GivenRoute], routes: Sequence[Route], warehouses: Set[SiteKey]
) -> Iterator[Change]:
    """Each stop's old and new route and time. The parts of a split load are paired by route first."""
    before: dict[SiteKey, list[tuple[int, int | None]]] = defaultdict(list)
    after: dict[SiteKey, list[tuple[int, int | None]]] = defaultdict(list)
    for calls, given in ((before, earlier), (after, list(map(GivenRoute.of, routes)))):
        for number, stops in _served_stops(given, warehouses).items():
            for stop in stops:
                calls[stop.company, stop.site_id].append((number, stop.service_start_s))
    for key in before | after:
        left, joined = [], after[key]
        for old in before[key]:
            if new := next((call for call in joined if call[0] == old[0]), None):
                joined.remove(new)
                yield Change(*key, old[0], new[0]).with_times(old[1], new[1])
            else:
                left.append(old)
        for (from_route, from_s), (to_route, to_s) in zip_longest(left, joined, fillvalue=(None, None)):
            yield Change(*key, from_route, to_route).with_times(from_s, to_s)


def routes_note(
    earlier: Sequence[GivenRoute], routes: Sequence[Route], warehouses: Set[SiteKey]
) -> str | None:
    """Sentences on the routes that have another truck, or their stops in another sequence; else None."""
    names = {number: each.trucks for number, each in zip(route_ids(earlier), earlier, strict=True)}
    sentences = [
        f"Truck {route.id} is now {route.truck.name}, in place of {name}."
        for route in routes
        for name in names.get(route.id, ())
        if route.truck.name not in ("", name)
    ]
    if trucks := _reordered_trucks(earlier, routes, warehouses):
        sentences.append(f"The order of the stops has changed on {trucks}.")
    return " ".join(sentences) or None


def gains_note(before: Sequence[Route], after: Sequence[Route], warehouses: Set[SiteKey]) -> str:
    """What re-optimising did to the routes, and what that is worth."""
    given = list(map(GivenRoute.of, before))
    changed, _ = changes_and_retimed(given, after, warehouses)
    stops = {
        "moved {} to another truck": [each for each in changed if each.from_route and each.to_route],
        "placed {}": [each for each in changed if not each.from_route],
        "left out {}": [each for each in changed if not each.to_route],
    }
    steps = [
        f"{step.format(counted(len(some), 'stop'))} ({some_names([each.site_id for each in some])})"
        for step, some in stops.items()
        if some
    ]
    if trucks := _reordered_trucks(given, after, warehouses):
        steps.append(f"changed the order on {trucks}")
    then, now = (Figures.total([Figures(), *map(Figures.of, routes)]) for routes in (before, after))
    if now.violations < then.violations:
        steps.append(f"mended {counted(then.violations - now.violations, 'broken rule')}")
    worth = [
        f"{verb} {listed(less)}"
        for verb, less in (("saves", _savings(now, then)), ("adds", _savings(then, now)))
        if less
    ]
    if not steps and not worth:
        return "Re-optimising found no change that pays, and kept your routes."
    done = f"Re-optimising {listed(steps or ['changed the calls for goods'])}."
    return f"{done} Against your routes, that {', but '.join(worth)}." if worth else done


def _savings(one: Figures, other: Figures) -> list[str]:
    """In words, by how much `one` is below `other`, in each figure in which that is enough to show."""
    gaps = (
        (round(other.cents) - round(one.cents), money, "in costs"),
        (other.metres - one.metres, mileage, "of driving"),
        (other.seconds - one.seconds, duration, "of work"),
    )
    return [f"{words(gap)} {what}" for gap, words, what in gaps if gap > 0 and words(gap) != words(0)]


def _reordered_trucks(
    earlier: Sequence[GivenRoute], routes: Sequence[Route], warehouses: Set[SiteKey]
) -> str:
    """In words, the trucks whose remaining stops have changed their sequence; empty if there are none."""
    before, trucks = _served_sites(earlier, warehouses), []
    for number, now in _served_sites(list(map(GivenRoute.of, routes)), warehouses).items():
        then = before.get(number, [])
        staying = set(now).intersection(then)
        old, new = ([key for key in dict.fromkeys(side) if key in staying] for side in (then, now))
        trucks += [str(number)] * (old != new)
    return f"truck{'s' * (len(trucks) > 1)} {listed(trucks)}" if trucks else ""


def _served_sites(given: Sequence[GivenRoute], warehouses: Set[SiteKey]) -> dict[int, list[SiteKey]]:
    """The keys of each route's sites, by route id."""
    served = _served_stops(given, warehouses)
    return {number: [(stop.company, stop.site_id) for stop in stops] for number, stops in served.items()}


def _served_stops(given: Sequence[GivenRoute], warehouses: Set[SiteKey]) -> dict[int, list[GivenStop]]:
    """Each route's stops by route id, less its calls at stores."""
    return {
        number: [
            stop for stop in each.stops if stop.site_id and (stop.company, stop.site_id) not in warehouses
        ]
        for number, each in zip(route_ids(given), given, strict=True)
    }
