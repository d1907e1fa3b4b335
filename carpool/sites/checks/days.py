"""Settles which day a list is for, and picks that day's rows from a list of several."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from carpool.errors import Problem
from carpool.formatting import counted
from carpool.model import Site
from carpool.model.times import DAY_S, HOUR_S
from carpool.spelling import Option, passing

# Windows on two dates are one night's work if they span no more than this.
LONGEST_NIGHT_S = 16 * HOUR_S


class SitesOfDay(NamedTuple):
    """The sites that are to be planned, and what is to be said of the choice."""

    sites: list[Site]
    warnings: list[Problem]
    problems: list[Problem]


def dates_listed(listed: Sequence[Site]) -> tuple[date, ...]:
    """The dates that have orders, in order. One night's work counts for its first."""
    return tuple(sorted({site.day for site in _with_one_night_joined(listed) if site.day}))


def sites_of_day(listed: Sequence[Site], day: date | None) -> SitesOfDay:
    """The sites of one day, with those that have no date. With no `day` given, all are kept.

    A company that has orders on other days only is left out with its warehouses.
    """
    sites = _with_one_night_joined(listed)
    days = list(dates_listed(sites))
    if not days or days == [day] or (day is None and len(days) == 1):
        return SitesOfDay(sites, [], [])
    span = f"{len(days)} days, from {days[0]} to {days[-1]}" if len(days) > 1 else f"{days[0]} only"
    file = next(site.file for site in sites if site.day)
    if day is None:
        message = (
            f"the list has {span}, and all are planned as one. To plan one, {passing('date', str(days[0]))}."
        )
        return SitesOfDay(sites, [Problem(message, file)] * any("date" in s.presumed for s in sites), [])
    kept = [site for site in sites if site.day in (None, day)]
    with_orders = {site.company for site in kept if site.day or not _may_be_warehouse(site)}
    idle = {site.company for site in sites if site.day} - with_orders
    kept = [site for site in kept if site.company not in idle or (site.is_depot and not site.is_warehouse)]
    if not with_orders:
        message = (
            f"no row is dated {day}: the list has {span}. Choose another {Option('date')}, or to plan the "
            f"rows whatever their date column says, {passing('columns', {'date': ''})}."
        )
        return SitesOfDay(sites, [], [Problem(message, file)])
    message = f"left out {counted(len(sites) - len(kept), 'site')} of other days than {day}."
    return SitesOfDay(kept, [Problem(message, file)], [])


def other_days(sites: Sequence[Site]) -> Iterator[tuple[int, str]]:
    """The index and message for each site whose windows are dated on another day than most are."""
    dated = {index: site.day for index, site in enumerate(sites) if site.day and "date" not in site.presumed}
    for usual, _ in Counter(dated.values()).most_common(1):
        for index, day in dated.items():
            if day != usual:
                way_out = f"To plan one day, {passing('date', str(usual))}."
                yield index, f"the window is on {day}, and others on {usual}. {way_out}"


def _may_be_warehouse(site: Site) -> bool:
    return site.is_depot or (site.role == "pickup" and not site.amounts and not site.shipment)


def _with_one_night_joined(sites: Sequence[Site]) -> list[Site]:
    """The sites, all dated on the first day if their windows make one night run over two dates.

    The second day's windows then count on past midnight. Any other list is returned as it is.
    """
    days = sorted({site.day for site in sites if site.day})
    if len(days) != 2 or (days[1] - days[0]).days != 1:
        return list(sites)
    # Of a mere deadline, only its end tells when the work is.
    begins = min(site.earliest_s or site.latest_s or 0 for site in sites if site.day == days[0])
    ends = DAY_S + max(site.latest_s or DAY_S for site in sites if site.day == days[1])
    if ends - begins > LONGEST_NIGHT_S:
        return list(sites)

    def on_the_first_day(site: Site) -> Site:
        # A deadline in the morning may be met in the evening.
        is_deadline = site.earliest_s is None
        windows = tuple(
            (0 if is_deadline and not opens else opens + DAY_S, None if closes is None else closes + DAY_S)
            for opens, closes in site.windows
        )
        return replace(site, windows=windows, day=days[0])

    return [on_the_first_day(site) if site.day == days[1] else site for site in sites]
