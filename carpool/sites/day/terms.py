"""Settles the terms that carriers and companies state, and says which cannot hold on this day."""

from collections.abc import Iterator
from dataclasses import replace

from carpool.errors import InputError, Problem
from carpool.model import Day, Site
from carpool.model.settings import SEARCHES, approximation_refusal
from carpool.model.site import company_key
from carpool.spelling import Option

# The solver has a bit for each.
MOST_SHUNNED = 62


def with_terms_settled(day: Day) -> Day:
    """The day with only the terms that apply, and a warning for each other. Raises InputError."""
    if problems := list(_half_stated(day)):
        raise InputError(problems)
    names, warnings = {company_key(name): name for name in day.companies}, dict[str, Problem]()

    def settled(site: Site) -> Site:
        def warn(message: str) -> None:
            warnings.setdefault(message, Problem(message, site.file, site.row))

        if site.own_truck and not day.fleet:
            warn(f"own_truck does not count, since no {Option('fleet')} says who owns a truck.")
            site = replace(site, own_truck=False)
        if site.late_cost_per_hour is not None and day.settings.optimize != "cost":
            warn(f"windows are kept: late_cost_per_hour counts only with {Option('optimize', 'cost')}.")
            site = replace(site, late_cost_per_hour=None)
        for name in (name for name in site.never_with if company_key(name) not in names):
            warn(f"never_with names {name!r}, and no company of this plan is called so. Check its spelling.")
        rivals = {names.get(company_key(name), site.company) for name in site.never_with} - {site.company}
        return replace(site, never_with=tuple(sorted(rivals))) if site.never_with else site

    sites = tuple(map(settled, day.sites))
    shunned = {name for site in sites for name in site.never_with}
    if len(shunned) > MOST_SHUNNED:
        raise InputError(
            f"never_with names {len(shunned)} companies; a plan takes {MOST_SHUNNED}. Plan by region."
        )
    if day.settings.algorithm not in SEARCHES and (shunned or day.settings.balance is not None):
        raise InputError(
            approximation_refusal(day.settings.algorithm, "never_with" if shunned else "even days")
        )
    return replace(day, sites=sites, warnings=(*day.warnings, *warnings.values()))


def _half_stated(day: Day) -> Iterator[Problem]:
    """A problem for each truck with a term that means nothing without another."""
    for truck in day.vehicle_types:
        if (truck.overtime_after_hours is None) != (truck.cost_per_overtime_hour is None):
            message = (
                "overtime needs both overtime_after_hours and cost_per_overtime_hour. Fill in the other."
            )
            yield Problem(message, truck.file, truck.row)
        if truck.min_hours and truck.cost_per_hour is None:
            yield Problem(
                "min_hours needs a price. Fill in cost_per_hour, or clear it.", truck.file, truck.row
            )
