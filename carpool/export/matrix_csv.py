"""The site-to-site matrix as CSV."""

import codecs
import csv
import errno
import os
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from carpool.errors import InputError, Problem
from carpool.export.disk import (
    explaining_disk_errors,
    flush_names,
    real_path,
    staged,
    staging_path,
    taking_turns,
    write_durably,
)
from carpool.export.spreadsheet import csv_bytes
from carpool.roads import Place
from carpool.sites import SiteList
from carpool.spelling import Option


def check_matrix_destination(path: str | os.PathLike[str]) -> None:
    """Only an earlier matrix is replaced, so a slip in its name cannot cost a site list or an extract."""
    with explaining_disk_errors(path):
        target = real_path(path)
        if target.exists() and not target.is_file():
            raise InputError(
                Problem(f"is not a file. Name a .csv file with {Option('out')}.", os.fspath(path))
            )
        if target.exists() and target.stat().st_size and not _is_matrix(target):
            message = (
                f"is not an earlier matrix, so it is not replaced. Name another file with {Option('out')}."
            )
            raise InputError(Problem(message, os.fspath(path)))
        folder = next((parent for parent in target.parents if parent.exists()), target.parent)
        if not (folder.is_dir() and os.access(folder, os.W_OK)):
            code = errno.EACCES if folder.is_dir() else errno.ENOTDIR
            raise OSError(code, os.strerror(code))


def write_matrix(sites: SiteList | Sequence[Place], matrix: ArrayLike, path: str | os.PathLike[str]) -> None:
    """Writes a row per origin, in whole metres or seconds; the file is replaced whole or not at all."""
    check_matrix_destination(path)
    content = _matrix_csv(matrix_ids(sites), matrix)
    with explaining_disk_errors(path):
        target = real_path(path)
        target.parent.mkdir(parents=True, exist_ok=True)
        with taking_turns(target.parent):
            try:
                write_durably(staging := staging_path(target.parent, target.name), content)
                staging.replace(target)
                flush_names(target.parent)
            finally:
                for leftover in staged(target.parent, target.name):
                    with suppress(OSError):
                        leftover.unlink()


def matrix_ids(sites: SiteList | Sequence[Place]) -> list[str]:
    """Each site's id, as `company/id` where two companies use it."""
    uses = Counter(site.site_id for site in sites)
    return [site.site_id if uses[site.site_id] == 1 else f"{site.company}/{site.site_id}" for site in sites]


def _is_matrix(path: Path) -> bool:
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        try:
            header, first = islice(csv.reader(file), 2)
        except (csv.Error, ValueError):
            return False
    return len(header) == len(first) > 1 and header[:2] == ["site_id", first[0]]


def _matrix_csv(ids: list[str], matrix: ArrayLike) -> bytes:
    lines = [csv_bytes([["site_id", *ids]])]
    # One format per row is several times quicker than the csv module, and numbers need no quoting.
    numbers = b",%d" * len(ids) + b"\r\n"
    for name, row in zip(ids, np.asarray(matrix), strict=True):
        label = csv_bytes([[name]]).removeprefix(codecs.BOM_UTF8).removesuffix(b"\r\n")
        lines.append(label + numbers % tuple(np.rint(row).astype(np.int64).tolist()))
    return b"".join(lines)
