"""Site and fleet files in, validated sites and trucks out.

Each source passes through the same steps: `formats` makes raw tables of text, `columns` says which
column holds what, `rows` reads each row with the help of `cells`, and `checks` judges the rows of all
sources together.
"""

from carpool.sites.cells.clock_times import time_of_day
from carpool.sites.columns.choices import FIELDS, FLEET_FIELDS
from carpool.sites.fleet import Fleet, FleetRow, TypedRow
from carpool.sites.intake import FleetSources, SiteSources
from carpool.sites.read_options import ReadOptions
from carpool.sites.reading import Day, check_day, check_fleet, check_sites, read_day, read_fleet, read_sites
from carpool.sites.route_files import Round, Visit, read_rounds
from carpool.sites.site import BadRow, Role, Site, SiteList, TableReading
from carpool.sites.windows import Window

__all__ = [
    "FIELDS",
    "FLEET_FIELDS",
    "BadRow",
    "Day",
    "Fleet",
    "FleetRow",
    "FleetSources",
    "ReadOptions",
    "Role",
    "Round",
    "Site",
    "SiteList",
    "SiteSources",
    "TableReading",
    "TypedRow",
    "Visit",
    "Window",
    "check_day",
    "check_fleet",
    "check_sites",
    "read_day",
    "read_fleet",
    "read_rounds",
    "read_sites",
    "time_of_day",
]
