"""Site files in, validated sites out.

Each source passes through the same steps: `formats` makes raw tables of text, `columns` says which
column holds what, `rows` reads each row with `positions` and `cells`, and `validation` judges the sites
of all sources together.
"""

from carpool.sites.choices import FIELDS
from carpool.sites.model import BadRow, Role, Site, SiteList, TableReading
from carpool.sites.options import ReadOptions
from carpool.sites.reading import check_sites, read_sites
from carpool.sites.sources import SiteSources
from carpool.sites.times import time_of_day

__all__ = [
    "FIELDS",
    "BadRow",
    "ReadOptions",
    "Role",
    "Site",
    "SiteList",
    "SiteSources",
    "TableReading",
    "check_sites",
    "read_sites",
    "time_of_day",
]
