"""What shows only when the sites of all sources are seen together."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from carpool.errors import Problem
from carpool.sites.checks.balance import load_warnings
from carpool.sites.checks.outliers import find_outliers
from carpool.sites.site import BadRow, Site
from carpool.spelling import Option, passing


class Verdict(NamedTuple):
    # By position in the list.
    bad_rows: dict[int, BadRow]
    warnings: list[Problem]


def judge(sites: Sequence[Site], unread: Sequence[BadRow] = ()) -> Verdict:
    """`unread` rows count for their company, so that a bad row does not also make a lone site."""
    outliers = list(find_outliers(sites))
    faults = [
        *((outlier.index_in_list, outlier.message) for outlier in outliers if outlier.is_problem),
        *_duplicate_ids(sites),
        *_lone_sites(sites, unread),
    ]
    reasons = defaultdict(list)
    for index, reason in faults:
        reasons[index].append(reason)
    warnings = [_about(sites[index], message) for index, message, is_problem in outliers if not is_problem]
    return Verdict(
        {index: _bad_row(sites[index], reasons[index]) for index in sorted(reasons)},
        [
            *warnings,
            *_deliveries_without_pickup(sites),
            *load_warnings(sites, {row.company for row in unread}),
        ],
    )


def _bad_row(site: Site, reasons: list[str]) -> BadRow:
    return BadRow(site.file, site.row, site.company, site.site_id, site.name, tuple(reasons))


def _about(site: Site, message: str) -> Problem:
    return Problem(message, site.file, site.row)


def _duplicate_ids(sites: Sequence[Site]) -> Iterator[tuple[int, str]]:
    first_use: dict[tuple[str, str], int] = {}
    for index, site in enumerate(sites):
        if (earlier := first_use.setdefault((site.company, site.site_id), index)) != index:
            first = sites[earlier]
            place = f" in {first.file}, row {first.row}" if first.file else ""
            yield (
                index,
                f"{site.company} already uses the id {site.site_id!r}{place}. "
                "Give each site its own id, or have ids generated with "
                f"{Option('columns', {'site_id': ''}, '{} and no header')}.",
            )


def _lone_sites(sites: Sequence[Site], unread: Iterable[BadRow]) -> Iterator[tuple[int, str]]:
    row_counts = Counter(site.company for site in sites) + Counter(row.company for row in unread)
    hint = ""
    if len(sites) > 2 and 2 * len(row_counts) > len(sites):
        hint = f" If the company column names the sites, {passing('columns', {'name': 'HEADER'})}."
    for index, site in enumerate(sites):
        if row_counts[site.company] == 1:
            yield (
                index,
                f"{site.company} has only one site, and a route needs at least two. "
                f"Add its other sites, or check how the company is spelt.{hint}",
            )


def _deliveries_without_pickup(sites: Sequence[Site]) -> Iterator[Problem]:
    picked_up = {(site.company, site.shipment) for site in sites if site.role == "pickup"}
    with_pickup = {company for company, _ in picked_up}
    warned = set()
    for site in sites:
        if site.role != "delivery":
            continue
        if site.shipment and picked_up.isdisjoint({(site.company, site.shipment), (site.company, None)}):
            yield _about(
                site,
                f"{site.company} has no pickup for shipment {site.shipment!r}. "
                "Add the pickup, or check how the shipment is spelt.",
            )
        elif site.company not in with_pickup and site.company not in warned:
            warned.add(site.company)
            yield _about(
                site,
                f"{site.company} has deliveries but no pickup, so its goods are taken to be on board. "
                "Add the place where they are loaded.",
            )
