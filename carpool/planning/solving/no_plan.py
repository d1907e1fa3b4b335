"""Why there is no plan, in a planner's terms."""

import math
from collections.abc import Iterable, Sequence

from carpool.errors import NoPlanError, Problem
from carpool.formatting import clock, some_names, time_span, typed_amount
from carpool.planning.problem.commission import Commission
from carpool.sites import Site
from carpool.solver import Obstacle
from carpool.spelling import Option

SHIPMENTS_NAMED = 3


def no_plan(obstacles: Iterable[Obstacle], commission: Commission) -> NoPlanError:
    return NoPlanError(_problem(obstacle, commission) for obstacle in obstacles)


def _problem(obstacle: Obstacle, commission: Commission) -> Problem:
    group = (
        []
        if obstacle.group is None
        else [commission.sites[site] for site in commission.groups[obstacle.group]]
    )
    late = _late_site(obstacle, commission)
    excess, remedies = _excess(obstacle, _subject(group, commission), late, commission)
    if obstacle.rule != "routes":
        remedies += _ways_to_split(group, commission) if group else []
        remedies += ["allow more trucks"] if not group and commission.settings.max_trucks else []
    if not obstacle.proven:
        remedies.insert(0, f"try {Option('time_limit', None, 'a longer {}', 'more seconds in {}')}")
    verdict = "No plan is possible" if obstacle.proven else "No plan was found in time, though one may exist"
    if _rests_on_joining(obstacle, commission):
        verdict = "No plan was found with each lone site joined to its company's nearest shipment"
        remedies.insert(0, f"give a {Option('depot')}, so that any truck can take a lone site")
    advice = ", or ".join(remedies)
    message = f"{verdict}: {excess}. {advice[0].upper()}{advice[1:]}."
    return Problem(message, late.file, late.row) if late else Problem(message)


def _rests_on_joining(obstacle: Obstacle, commission: Commission) -> bool:
    return bool(
        commission.joined
        if obstacle.group is None
        else commission.joined.intersection(commission.groups[obstacle.group])
    )


def _late_site(obstacle: Obstacle, commission: Commission) -> Site | None:
    at_a_site = obstacle.rule == "windows" and obstacle.sites and obstacle.sites[-1] < len(commission.sites)
    return commission.sites[obstacle.sites[-1]] if at_a_site else None


def _subject(group: Sequence[Site], commission: Commission) -> str:
    if not group:
        return "a truck"
    company = group[0].company
    if len(group) == len(commission.sites.companies[company]):
        return company
    ids = list(dict.fromkeys(site.shipment for site in group if site.shipment))
    if not ids:
        return f"the part of {company} without shipment ids"
    return f"shipment {some_names(ids, SHIPMENTS_NAMED, ' with ')} of {company}"


def _excess(
    obstacle: Obstacle, subject: str, late: Site | None, commission: Commission
) -> tuple[str, list[str]]:
    """What is exceeded and by how much, and the remedies of that rule."""
    needed, allowed, settings = obstacle.needed, obstacle.allowed, commission.settings
    least, found = ("at least ", "") if obstacle.at_least else ("", " in the nearest plan found")
    if obstacle.rule == "capacity":
        return (
            f"{subject} needs room for {least}{typed_amount(needed)}{found}, "
            f"{typed_amount(needed - allowed)} more than {Option('capacity', settings.capacity)}",
            [f"raise {Option('capacity')} to {least}{typed_amount(needed)}"],
        )
    if obstacle.rule == "duration":
        return (
            f"{subject} needs {least}{time_span(needed)}{found}, "
            f"{time_span(needed - allowed)} more than {Option('max_hours', settings.max_hours)}",
            [f"raise {Option('max_hours')} to {least}{math.ceil(needed / 360) / 10:g}"],
        )
    if obstacle.rule == "routes":
        return (
            f"the sites need {least}{needed:.0f} trucks{found}, "
            f"{needed - allowed:.0f} more than {Option('max_trucks', int(allowed))}",
            [f"raise {Option('max_trucks')} to {least}{needed:.0f}", "loosen the other rules"],
        )
    earlier = [f"give an earlier {Option('start')}"] if settings.start_s else []
    truck = f"the truck for {subject}" if obstacle.group is not None else subject
    return (
        f"{truck} reaches {late.label if late else 'the depot'} at {clock(needed)}"
        f"{found or ' at the earliest'}, {time_span(needed - allowed)} after its latest time of "
        f"{clock(allowed)}",
        ["widen that window or those before it", *earlier],
    )


def _ways_to_split(group: Sequence[Site], commission: Commission) -> list[str]:
    by_company = commission.settings.keep_together == "company"
    by_shipment = f" with {Option('keep_together', 'shipment')}" if by_company else ""
    if len({site.shipment for site in group}) == 1:
        split = [f"divide it into smaller shipments{by_shipment}"]
    elif by_company:
        split = [f"spread it over several trucks{by_shipment}"]
    else:
        split = ["give each of these shipments its own pickup and delivery"]
    return [*split, f"plan without it: {Option('leave_out', group[0].company, on_page='tick {}')}"]
