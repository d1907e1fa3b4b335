"""The site-to-site matrix as CSV."""

import os
from collections import Counter
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from carpool.errors import InputError, Problem
from carpool.export.disk import explaining_disk_errors, real_path, staging_path, write_durably
from carpool.export.spreadsheet import csv_bytes
from carpool.sites import SiteList


def write_matrix(sites: SiteList, matrix: ArrayLike, path: str | os.PathLike[str]) -> None:
    """Writes a row per origin, in whole metres or seconds; the file is replaced whole or not at all."""
    content = _matrix_csv(matrix_ids(sites), matrix)
    with explaining_disk_errors(path):
        target = real_path(path)
        if target.exists() and not target.is_file():
            raise InputError(Problem("is not a file. Name a .csv file with --out.", os.fspath(path)))
        if target.exists() and target in map(real_path, {site.file for site in sites if site.file}):
            raise InputError(Problem("holds the sites. Name another file with --out.", os.fspath(path)))
        target.parent.mkdir(parents=True, exist_ok=True)
        staging = staging_path(target.parent)
        try:
            write_durably(staging, content)
            staging.replace(target)
        finally:
            staging.unlink(missing_ok=True)


def matrix_ids(sites: SiteList) -> list[str]:
    """Each site's id, as `company/id` where two companies use it."""
    uses = Counter(site.site_id for site in sites)
    return [site.site_id if uses[site.site_id] == 1 else f"{site.company}/{site.site_id}" for site in sites]


def _matrix_csv(ids: list[str], matrix: ArrayLike) -> bytes:
    labelled = zip(ids, np.asarray(matrix), strict=True)
    # A row at a time: millions of Python integers at once would take far more memory than the file.
    rows = ([name, *np.rint(row).astype(np.int64).tolist()] for name, row in labelled)
    return csv_bytes(chain([["site_id", *ids]], rows))
