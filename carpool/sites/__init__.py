"""Site files in, validated sites out.

Each source passes through the same steps, a module each: `formats` makes a raw table of text,
`columns` says which column holds what, `rows` reads each row with the parsers in `cells`, and
`validation` judges the sites of all sources together.
"""

from carpool.sites.model import Role, Site, SiteList
from carpool.sites.reading import SiteSources, check_sites, read_sites

__all__ = ["Role", "Site", "SiteList", "SiteSources", "check_sites", "read_sites"]
