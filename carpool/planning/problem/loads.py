"""The loads that a plan follows, under its settings."""

from carpool.errors import InputError
from carpool.planning.settings import Settings
from carpool.sites import SiteList
from carpool.sites.checks.balance import Flow, balance_loads
from carpool.spelling import Option


def flows(sites: SiteList, settings: Settings) -> list[Flow] | None:
    """None if the plan shows no loads. Only under a capacity are loads that cannot be followed an error."""
    if settings.capacity is not None and not any(site.load for site in sites):
        raise InputError(
            f"{Option('capacity')} is given, but no site has a load. Add a load column, or name it with "
            f"{Option('columns', {'load': 'HEADER'})}."
        )
    if settings.repeating or all(site.load is None for site in sites):
        return None
    found, faults = balance_loads(sites.sites)
    if faults and settings.capacity is not None:
        raise InputError(faults)
    return None if faults else found
