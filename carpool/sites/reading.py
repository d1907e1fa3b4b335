"""Runs every source through the steps, and judges the whole."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from carpool.errors import InputError, Problem
from carpool.sites.cells.projection import projection
from carpool.sites.checks.identities import unify_companies, with_ids
from carpool.sites.checks.renaming import choose_companies
from carpool.sites.checks.whole_list import judge
from carpool.sites.columns.choices import FIELDS, split_key
from carpool.sites.intake import SiteSources, read_sources
from carpool.sites.read_options import ReadOptions
from carpool.sites.rows.gathering import Findings
from carpool.sites.site import SiteList
from carpool.sites.table import UnreadableError
from carpool.spelling import Option, marked

NO_SITES = Problem("No sites are left to plan. Name at least one site file with two sound rows.")


def read_sites(sources: SiteSources, **options: Any) -> SiteList:
    """The sites of a file, a (Geo)DataFrame, a SiteList, or a list of those.

    The options are those of `check_sites`.
    Raises InputError with every problem found.
    """
    checked = check_sites(sources, **options)
    if checked.problems:
        raise InputError(checked.problems)
    return checked


def check_sites(
    sources: SiteSources,
    *,
    columns: Mapping[str, str | None] | None = None,
    crs: str | int | None = None,
    encoding: str | None = None,
    layers: str | Iterable[str] | None = None,
    skip_bad_rows: bool = False,
    rename: Mapping[str, str] | None = None,
    leave_out: str | Iterable[str] | None = None,
) -> SiteList:
    """Like `read_sites`, but returns the problems beside the rows that are sound in themselves.

    `columns` maps a field, or "FILE:field", to its header; to "" or None for no column. `crs` is the system
    of coordinates that state none, and `layers` the sheets or layers to read. `rename` maps a company to its
    new name, and `leave_out` lists the companies not to plan for.
    """
    options = ReadOptions(
        columns={key: header or "" for key, header in (columns or {}).items()},
        crs=None if not crs else f"EPSG:{crs}" if str(crs).isdigit() else str(crs),
        encoding=encoding or None,
        layers=(layers,) if isinstance(layers, str) else tuple(layers or ()),
        skip_bad_rows=skip_bad_rows,
        rename=dict(rename or {}),
        leave_out=(leave_out,) if isinstance(leave_out, str) else tuple(leave_out or ()),
    )
    if faults := tuple(_option_problems(options)):
        return SiteList((), faults)
    found = read_sources(sources, options)
    unify_companies(found)
    choose_companies(found, options)
    found.sites = with_ids(found.sites)
    if skip_bad_rows:
        _skip_bad_rows(found)
    verdict = judge(found.sites, found.unread)
    problems = [*found.problems, *(problem for row in verdict.bad_rows.values() for problem in row.problems)]
    if not found.sites and not problems:
        problems = [
            *(Problem(" ".join(map(marked, row.reasons)), row.file, row.row) for row in found.skipped),
            NO_SITES,
        ]
    return SiteList(
        tuple(found.sites),
        tuple(problems),
        (*found.warnings, *(row.warning for row in found.skipped), *verdict.warnings),
        tuple(found.tables),
        tuple(found.skipped),
        tuple(found.unread),
    )


def _option_problems(options: ReadOptions) -> Iterator[Problem]:
    for key in options.columns:
        if (field := split_key(key)[1]) not in FIELDS:
            yield Problem(
                f"{Option('columns')} names no field {field!r}. The fields are {', '.join(FIELDS)}."
            )
    if options.crs:
        try:
            projection(options.crs)
        except UnreadableError as error:
            yield Problem(f"{Option('crs')}: {error}")


def _skip_bad_rows(found: Findings) -> None:
    settled = {problem for row in found.unread for problem in row.problems}
    found.problems = [problem for problem in found.problems if problem not in settled]
    found.skipped += found.unread
    found.unread = []
    # Skipping a row can leave its company with one site, which then goes too.
    while bad_rows := judge(found.sites).bad_rows:
        found.skipped += bad_rows.values()
        found.sites = [site for index, site in enumerate(found.sites) if index not in bad_rows]
