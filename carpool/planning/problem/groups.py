"""Which sites must ride on one truck."""

from collections import defaultdict

from carpool.errors import InputError
from carpool.planning.problem.places import straight_km
from carpool.sites import SiteList
from carpool.spelling import Option


def groups_of(sites: SiteList, keep_together: str) -> list[list[int]]:
    """Positions in the list, as the rules tie them. No group holds two companies."""
    if keep_together == "company":
        return list(sites.companies.values())
    if not any(site.shipment for site in sites):
        raise InputError(
            f"{Option('keep_together', 'shipment')} needs shipment ids, and no site has one. "
            "Add a shipment column that ties each delivery to its pickup, "
            f"or name it with {Option('columns', {'shipment': 'HEADER'})}."
        )
    return [group for positions in sites.companies.values() for group in _by_shipment(sites, positions)]


def _by_shipment(sites: SiteList, positions: list[int]) -> list[list[int]]:
    supplied = {sites[position].shipment for position in positions if sites[position].role == "pickup"}
    delivered = {sites[position].shipment for position in positions if sites[position].role == "delivery"}
    # A delivery with no pickup of its own follows all the company's, which ties their shipments together.
    tied = supplied | delivered if supplied and delivered - supplied else set()
    by_id: dict[tuple[str | None, ...], list[int]] = defaultdict(list)
    for position in positions:
        shipment = sites[position].shipment
        by_id[() if shipment in tied else (shipment,)].append(position)
    return list(by_id.values())


def without_lone_sites(sites: SiteList, groups: list[list[int]]) -> list[list[int]]:
    """Without a depot one site makes no trip, so it joins its company's nearest group."""
    by_company = defaultdict(list)
    for group in groups:
        by_company[sites[group[0]].company].append(list(group))
    return [group for own in by_company.values() for group in _joined(sites, own)]


def _joined(sites: SiteList, groups: list[list[int]]) -> list[list[int]]:
    while len(groups) > 1 and (lone := next((group for group in groups if len(group) == 1), None)):
        groups.remove(lone)
        away = [min(straight_km(sites[lone[0]], sites[other]) for other in group) for group in groups]
        groups[away.index(min(away))] += lone
    return [sorted(group) for group in groups]
