"""Site files in, validated sites out."""

from carpool.sites.model import Role, Site, SiteList

__all__ = ["Role", "Site", "SiteList"]
