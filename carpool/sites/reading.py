"""Runs every source through the steps and gathers what they find."""

import os
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from carpool.errors import InputError, Problem
from carpool.sites.columns import find_columns
from carpool.sites.formats import read_file
from carpool.sites.formats.frame import read_frame
from carpool.sites.model import Site, SiteList
from carpool.sites.rows import Findings, read_rows
from carpool.sites.table import RawTable, UnreadableError
from carpool.sites.validation import list_problems, list_warnings

if TYPE_CHECKING:
    from pandas import DataFrame

SiteSource: TypeAlias = "str | os.PathLike[str] | DataFrame | SiteList"
SiteSources: TypeAlias = "SiteSource | Iterable[SiteSource]"


def read_sites(sources: SiteSources) -> SiteList:
    """The sites of a file, a (Geo)DataFrame, a SiteList, or a list of those.

    Raises InputError with every problem found.
    """
    checked = check_sites(sources)
    if checked.problems:
        raise InputError(checked.problems)
    return checked


def check_sites(sources: SiteSources) -> SiteList:
    """Like `read_sites`, but returns the problems beside the rows that are sound in themselves."""
    findings = _read_all(_listed(sources))
    sites = _with_ids(findings.sites)
    problems = findings.problems + list_problems(sites, findings.bad_rows)
    if not sites and not problems:
        problems.append(Problem("No sites were given. Name at least one CSV or GeoJSON file."))
    return SiteList(sites, tuple(problems), (*findings.warnings, *list_warnings(sites)))


def _is_frame(source: object) -> bool:
    # Asked without importing pandas, which reading a CSV file does not need.
    return hasattr(source, "columns") and hasattr(source, "iloc")


def _listed(sources: SiteSources) -> list[SiteSource]:
    if isinstance(sources, str | os.PathLike | SiteList) or _is_frame(sources):
        return [sources]
    return list(sources)


def _read_all(sources: list[SiteSource]) -> Findings:
    findings = Findings()
    names = Counter(Path(source).name for source in sources if isinstance(source, str | os.PathLike))
    seen_files: set[str] = set()
    named_after: dict[str, str] = {}
    for number, source in enumerate(sources, start=1):
        if isinstance(source, SiteList):
            _add_list(source, findings)
        elif isinstance(source, str | os.PathLike):
            path = Path(source)
            file = path.name if path.name and names[path.name] == 1 else str(path)
            if (real_path := os.path.realpath(path)) in seen_files:
                findings.problems.append(Problem("the file is given twice. Name it once.", file))
                continue
            seen_files.add(real_path)
            _add_table(partial(read_file, path), file, path.stem, findings, named_after)
        elif _is_frame(source):
            _add_table(
                partial(read_frame, source), f"table {number}", f"Table {number}", findings, named_after
            )
        else:
            raise TypeError(
                f"Sites come from a path, a DataFrame or a SiteList, not {type(source).__name__}."
            )
    return findings


def _add_table(
    read: Callable[[], RawTable], file: str, company: str, findings: Findings, named_after: dict[str, str]
) -> None:
    """`named_after` remembers which file first gave its name to each company."""
    try:
        table = read()
    except UnreadableError as error:
        findings.problems.append(Problem(str(error), file))
        return
    columns = find_columns(table)
    faults = columns.faults if table.rows else ("it lists no sites. Add a row per site, or leave it out.",)
    if faults:
        findings.problems += [Problem(fault, file) for fault in faults]
        return
    if "company" not in columns.fields and named_after.setdefault(company, file) != file:
        message = (
            f"it has the same name as {named_after[company]}, so both are read as the company {company}. "
            "Rename one if they are different companies."
        )
        findings.warnings.append(Problem(message, file))
    read_rows(table, columns, findings, file=file, company=company)


def _add_list(earlier: SiteList, findings: Findings) -> None:
    """Keeps what was wrong with its rows. The whole is judged anew, since other sources may complete it."""
    judged_anew = {*list_problems(earlier.sites, Counter()), *list_warnings(earlier.sites)}
    findings.sites += earlier.sites
    findings.problems += [problem for problem in earlier.problems if problem not in judged_anew]
    findings.warnings += [warning for warning in earlier.warnings if warning not in judged_anew]


def _with_ids(sites: list[Site]) -> tuple[Site, ...]:
    """Sites without an id get S1, S2, …, passing over the ids that any company uses."""
    taken = {site.site_id for site in sites}
    free = (site_id for number in range(1, len(sites) + 1) if (site_id := f"S{number}") not in taken)
    return tuple(site if site.site_id else replace(site, site_id=next(free)) for site in sites)
