"""What shows only when the sites of all sources are seen together."""

from collections import Counter
from collections.abc import Iterator, Sequence

from carpool.errors import Problem
from carpool.sites.model import Site


def list_problems(sites: Sequence[Site], bad_rows: Counter[str]) -> list[Problem]:
    return [*_duplicate_ids(sites), *_lone_sites(sites, bad_rows)]


def list_warnings(sites: Sequence[Site]) -> list[Problem]:
    return list(_shipments_without_pickup(sites))


def _about(site: Site, message: str) -> Problem:
    return Problem(message, site.file, site.row)


def _duplicate_ids(sites: Sequence[Site]) -> Iterator[Problem]:
    first_use: dict[tuple[str, str], Site] = {}
    for site in sites:
        key = (site.company, site.site_id)
        if key not in first_use:
            first_use[key] = site
            continue
        first = first_use[key]
        place = f" in {first.file}, row {first.row}" if first.file else ""
        yield _about(
            site,
            f"{site.company} already uses the id {site.site_id!r}{place}. "
            "Give each site its own id, or remove the repeated row.",
        )


def _lone_sites(sites: Sequence[Site], bad_rows: Counter[str]) -> Iterator[Problem]:
    row_counts = Counter(site.company for site in sites) + bad_rows
    for site in sites:
        if row_counts[site.company] == 1:
            yield _about(
                site,
                f"{site.company} has only one site, and a route needs at least two. "
                "Add its other sites, check how the company is spelt, or remove the row.",
            )


def _shipments_without_pickup(sites: Sequence[Site]) -> Iterator[Problem]:
    picked_up = {(site.company, site.shipment) for site in sites if site.role == "pickup"}
    for site in sites:
        if site.role == "delivery" and site.shipment and (site.company, site.shipment) not in picked_up:
            yield _about(
                site,
                f"{site.company} has no pickup for shipment {site.shipment!r}. "
                "Add the pickup, or check how the shipment is spelt.",
            )
