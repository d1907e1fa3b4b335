"""The sites that a plan's uploads and choices come to."""

from carpool.sites import SiteList, check_sites
from carpool.web.values import Inputs


def sites_of(inputs: Inputs) -> SiteList:
    """Bad content shows as the list's problems; nothing is raised for it."""
    return check_sites(inputs.site_files, **inputs.reading, rename=inputs.renamed, leave_out=inputs.left_out)
