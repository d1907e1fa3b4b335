"""Sites that must come before others, and groups that must stay on one route."""

from carpool.solver.compiled import step
from carpool.solver.search.lookup import listed
from carpool.solver.search.state import OUT, Route, State, Visit


@step
def leads(site: Visit) -> bool:
    return site.later_to > site.later_from


@step
def allowed_stretch(state: State, route: Route, site: Visit) -> tuple[int, int]:
    """The first and last visit that the site may come right after."""
    visits = state.visits
    first, before = route.start, route.end
    for index in range(site.earlier_from, site.later_from):
        other = listed(state, index)
        if visits[other].route != OUT and visits[other].rank > visits[first].rank:
            first = other
    for index in range(site.later_from, site.later_to):
        other = listed(state, index)
        if visits[other].route != OUT and visits[other].rank < visits[before].rank:
            before = other
    return first, visits[before].previous


@step
def ordered_with(state: State, begin: int, stop: int, low: int, high: int) -> int:
    """A site from a part of the lists whose rank is at least `low` and below `high`, or OUT."""
    for index in range(begin, stop):
        other = state.visits[listed(state, index)]
        if low <= other.rank < high and other.route != OUT:
            return listed(state, index)
    return OUT
