"""Why there is no plan, and why an order is left out of one."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from carpool.errors import NoPlanError, Problem
from carpool.formatting import counted, some_names
from carpool.planning.problem.commission import Commission
from carpool.planning.solving.causes import by_cause, cause
from carpool.planning.solving.ways_out import ways_out
from carpool.solver import (
    Instance,
    Obstacle,
    Solution,
    explaining,
    fewest_trips,
    find_obstacles,
    verdict,
    with_crowding,
)
from carpool.spelling import Option, marked

# Of more orders than this with one cause, only the worst is told in full.
TOLD_IN_FULL = SHIPMENTS_NAMED = 3
WANTS = {"capacity": "more room", "duration": "a longer working day", "windows": "a window that closes later"}
LONGER_SEARCH = Option("time_limit", None, "a longer {}", "more seconds in {}")


def refusal(commission: Commission, instance: Instance, solution: Solution) -> NoPlanError:
    """A problem for each cause. The ways out mend all of them at once, so they come last."""
    with explaining() as clock:
        obstacles = find_obstacles(instance, solution.trips, clock.part(0.4))
        ways = ways_out(commission, instance, solution.trips, clock)
    own = list(dict.fromkeys(obstacle for obstacle in obstacles.values() if obstacle.excesses))
    problems = list(_own_problems(commission, instance, own, solution.settled))
    shortage = _shortage(instance)
    proven = solution.settled or bool(shortage) or any(obstacle.proven for obstacle in own)
    if crowded := [row for row, obstacle in obstacles.items() if not obstacle.excesses]:
        opening = _verdict(commission, range(commission.size), proven)
        names = list(dict.fromkeys(commission.rows[row].site.label for row in crowded))
        shortage = shortage or "the trucks cannot take every order, and " * solution.settled
        also = "also " * bool(own)
        problems.append(
            Problem(f"{opening}: {shortage}the best plan found {also}leaves out {some_names(names)}.")
        )

    hopeful = not proven and (solution.cut_short or not ways or not all(ways))
    advice = [f"There may be a plan that {LONGER_SEARCH} or another {Option('seed')} finds."] * hopeful
    ways = list(filter(None, ways))
    if solution.trips:
        ways.append(f"plan what fits with {Option('allow_unserved', True)}")
    advice += [f"Or {way}." if number else f"{way[0].upper()}{way[1:]}." for number, way in enumerate(ways)]
    if len(problems) == 1:
        return NoPlanError(replace(problems[0], message=" ".join([marked(problems[0].message), *advice])))
    return NoPlanError([*problems, *[" ".join(advice)] * bool(advice)])


def reasons(commission: Commission, instance: Instance, solution: Solution) -> dict[int, str]:
    """For each left-out row, what follows its name in a sentence."""
    if not solution.left_out:
        return {}
    with explaining() as clock:
        obstacles = find_obstacles(instance, solution.trips, clock.part(0.6))
        obstacles = with_crowding(instance, solution.trips, obstacles, clock)
    return {row: _reason(commission, instance, solution, row, each) for row, each in obstacles.items()}


def _reason(
    commission: Commission, instance: Instance, solution: Solution, row: int, obstacle: Obstacle
) -> str:
    if obstacle.excesses and obstacle.tied:
        why = cause(commission, obstacle, row)
        return f"must share a truck with other orders of its company, and that trip {why}"
    if obstacle.excesses:
        return cause(commission, obstacle, row)
    if obstacle.overlooked:
        return f"fits, but the search ended before it found the place; try {LONGER_SEARCH}"
    if not obstacle.fits_alone:
        return "found no place beside the other orders"
    able = [kind for kind, truck in enumerate(instance.fleet) if truck.barred.isdisjoint(obstacle.sites)]
    trips = [trip for trip in solution.trips if trip.truck in able]
    if len(solution.trips) == instance.max_trips:
        text = f"fits by itself, but {Option('max_trucks', instance.max_trips)} allows no further truck"
    else:
        text = "fits by itself, but no truck that could take it was found free"
    if wants := [WANTS[rules[0]] for rules in obstacle.crowded_by]:
        text += f"; beside the other orders it would need {' or '.join(wants)}"
    ranks, size = instance.priorities, instance.size
    if (
        ranks is not None
        and trips
        and all(any(s < size and ranks[s] > ranks[row] for s in t.stops) for t in trips)
    ):
        text += "; orders of a higher priority go first"
    return text


def _own_problems(
    commission: Commission, instance: Instance, obstacles: Sequence[Obstacle], settled: bool
) -> Iterator[Problem]:
    """Those of the orders that do not fit even alone."""
    alike: dict[Hashable, dict[str, Obstacle]] = defaultdict(dict)
    for each in sorted(obstacles, key=lambda each: -min(excess.amount for excess in each.excesses)):
        alike[frozenset(by_cause(commission, each))].setdefault(_subject(commission, instance, each)[0], each)
    for named in alike.values():
        others = list(named)[1:] if len(named) > TOLD_IN_FULL else []
        more = f" The like holds for {len(others):,} more: {some_names(others)}." if others else ""
        for obstacle in list(named.values())[: 1 if others else None]:
            subject, row = _subject(commission, instance, obstacle)
            late = [excess.at for excess in obstacle.excesses if excess.rule in ("windows", "access")]
            site = commission.rows[late[0] if late else obstacle.sites[0 if obstacle.tied else -1]].site
            opening = _verdict(commission, obstacle.sites, obstacle.proven, obstacle.tied)
            if settled and not obstacle.proven:
                opening = _verdict(commission, range(commission.size), True)
            yield Problem(
                f"{opening}: {subject} {cause(commission, obstacle, row)}.{more}", site.file, site.row
            )


def _verdict(commission: Commission, rows: Sequence[int], proven: bool, tied: bool = True) -> str:
    """The solver's proofs take the joining of lone sites and the cutting of loads as given."""
    if tied and commission.joined.intersection(rows):
        return "No plan was found with each lone site joined to its company's nearest shipment"
    if any(commission.rows[row].portion for row in rows):
        return "No plan was found with large loads split into full truckloads"
    return verdict(proven)


def _subject(commission: Commission, instance: Instance, obstacle: Obstacle) -> tuple[str, int | None]:
    """Also the row that it names, if it names one."""
    sites = [commission.rows[row].site for row in obstacle.sites]
    company, group = sites[0].company, instance.groups[instance.group_of[obstacle.sites[0]]]
    ids = list(dict.fromkeys(site.shipment for site in sites if site.shipment))
    if 1 < len(sites) == len(commission.orders[company]):
        return company, None
    if ids and len(sites) > 1 and (obstacle.tied or len(sites) == len(group)):
        return f"shipment {some_names(ids, SHIPMENTS_NAMED, ' with ')} of {company}", None
    if obstacle.tied:
        return f"the trip for {counted(len(sites), 'stop')} of {company} that must share a truck", None
    return sites[-1].label, obstacle.sites[-1]


def _shortage(instance: Instance) -> str:
    """Where the work alone proves the trucks too few."""
    least, most = fewest_trips(instance), instance.max_trips
    if least == math.inf:
        return "the stops take more hours than all the trucks may work, and "
    if most is not None and least > most:
        limit = Option("max_trucks", most)
        return f"the sites need at least {least} trucks, {least - most} more than {limit}, and "
    return ""
