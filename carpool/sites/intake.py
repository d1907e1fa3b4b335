"""Hands each source to a reader: files, data frames, lists of dicts, and lists that were read before."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

from carpool.errors import Problem
from carpool.model import Site, VehicleType
from carpool.sites.checks.identities import with_ids
from carpool.sites.checks.whole_list import check_whole_list
from carpool.sites.columns.unused import unused_warnings
from carpool.sites.fleet import Fleet
from carpool.sites.formats import read_file
from carpool.sites.formats.ceilings import SITES
from carpool.sites.formats.features import read_records
from carpool.sites.formats.frame import read_frame
from carpool.sites.rows.fleet_reader import FleetReader
from carpool.sites.rows.site_reader import SiteFindings, SiteReader
from carpool.sites.site_list import SiteList
from carpool.sites.table import UnreadableError

if TYPE_CHECKING:
    from pandas import DataFrame


class CompanyTerms(TypedDict, total=False):
    """The terms that a company states for all its sites, beside any in their rows."""

    own_truck: bool
    never_with: list[str]


@dataclass(frozen=True)
class CompanyFiles:
    """Files whose rows all belong to one company, whatever their company column says."""

    company: str
    paths: Sequence[Path]
    # A `crs`, `encoding` or `layers` for these files alone.
    options: Mapping[str, Any]
    terms: CompanyTerms


TableSource: TypeAlias = "str | os.PathLike[str] | DataFrame | Iterable[Mapping[str, Any]] | CompanyFiles"
SiteSources: TypeAlias = "TableSource | SiteList | Iterable[TableSource | SiteList]"
FleetSources: TypeAlias = "TableSource | Fleet | Iterable[TableSource | Fleet | VehicleType]"
# What messages call a fleet that is no file.
FLEET_TABLE = "fleet table"


def read_sources(given: "SiteSources | FleetSources", reader: SiteReader | FleetReader) -> bool:
    """Reads each source into `reader`, whose findings also get the problem of any unreadable source.

    Returns False if it gave up because the sources together have too many rows. That is then the only
    problem.
    """
    sources, options = _as_source_list(given), reader.options
    names = Counter(Path(source).name for source in sources if isinstance(source, str | os.PathLike))
    tables = sum(not isinstance(source, str | os.PathLike | CompanyFiles) for source in sources)
    seen_files: set[str] = set()
    for number, source in enumerate(sources, start=1):
        file = f"table {number}"
        if options.lists == "trucks":
            file = f"fleet {file}" if tables > 1 else FLEET_TABLE
        try:
            if isinstance(source, str | os.PathLike):
                path = Path(source)
                file = path.name if path.name and names[path.name] == 1 else str(path)
                if (real_path := os.path.realpath(path)) in seen_files:
                    raise UnreadableError("the file is given twice. Name it once.")
                seen_files.add(real_path)
                reader.add(read_file(path, options), file, path.stem, (os.fspath(source), path.name))
            elif isinstance(source, CompanyFiles):
                _add_company(source, reader)
            elif _is_frame(source):
                reader.add([read_frame(source, options)], file, f"Table {number}")
            elif _is_records(source):
                reader.add([read_records(source)], file, f"Table {number}")
            else:
                _add_already_read(source, reader)
        except UnreadableError as error:
            reader.findings.problems.append(Problem(str(error), file))
            reader.choices.mark_all_used()
        if len(reader) > SITES.most:
            message = (
                f"The lists hold more than the limit of {SITES.most:,} {options.lists}. Plan them in parts."
            )
            reader.findings.problems = [Problem(message)]
            reader.choices.mark_all_used()
            return False
    return True


def _is_frame(source: object) -> bool:
    # Asked without importing pandas, which reading a CSV file does not need.
    return hasattr(source, "columns") and hasattr(source, "iloc")


def _is_records(source: object) -> bool:
    """Whether a source is a list of dicts, one for each row."""
    return isinstance(source, list | tuple) and bool(source) and all(isinstance(r, Mapping) for r in source)


def _as_source_list(sources: Any) -> list[Any]:
    """The sources as a list, whether one or several were given."""
    if isinstance(sources, str | os.PathLike | SiteList | Fleet | VehicleType | CompanyFiles) or _is_frame(
        sources
    ):
        return [sources]
    listed = [sources] if isinstance(sources, Mapping) else list(sources)
    return [listed] if _is_records(listed) else listed


def _add_company(own: CompanyFiles, reader: SiteReader | FleetReader) -> None:
    """Reads one company's files, under their own options. Missing site ids are numbered from S1."""
    usual, first = reader.options, len(reader)
    reader.options, reader.company = usual.as_given(**{**vars(usual), **own.options}), own.company
    read_sources(own.paths, reader)
    reader.options, reader.company = usual, None
    if isinstance(reader, SiteReader):
        # Numbering on from the other companies' ids would reveal how many sites those companies have.
        reader.findings.sites[first:] = [
            _with_terms(site, own.terms) for site in with_ids(reader.findings.sites[first:])
        ]


def _with_terms(site: Site, terms: CompanyTerms) -> Site:
    own_truck = site.own_truck or terms.get("own_truck", False)
    return replace(site, own_truck=own_truck, never_with=(*site.never_with, *terms.get("never_with", ())))


def _add_already_read(source: object, reader: SiteReader | FleetReader) -> None:
    """Adds a SiteList, Fleet or VehicleType that was read before. Raises TypeError for any other source."""
    if isinstance(reader, SiteReader) and isinstance(source, SiteList):
        _add_list(source, reader.findings)
    elif isinstance(reader, FleetReader) and isinstance(source, VehicleType):
        reader.rows.append(source)
    elif isinstance(reader, FleetReader) and isinstance(source, Fleet):
        reader.rows += source.rows
        reader.findings.problems += source.problems
        named_again = set(unused_warnings(source.tables))
        reader.findings.warnings += [warning for warning in source.warnings if warning not in named_again]
        reader.findings.tables += source.tables
    else:
        kind = "SiteList" if isinstance(reader, SiteReader) else "Fleet"
        raise TypeError(
            f"{reader.options.lists.capitalize()} come from a path, a DataFrame, a list of dicts or a "
            f"{kind}, not {type(source).__name__}."
        )


def _add_list(earlier: SiteList, findings: SiteFindings) -> None:
    """Adds a list that was read before, with the problems of its single rows.

    The checks of the whole list are dropped and run again later, since other sources may complete it.
    """
    checked = check_whole_list(earlier.sites, earlier.unread, from_base=earlier.depot is not None)
    checked_again = {
        *(problem for row in checked.bad_rows.values() for problem in row.problems),
        *checked.warnings,
        *unused_warnings(earlier.tables),
        *(row.warning for row in earlier.skipped),
    }
    findings.sites += [earlier.depot] if earlier.depot and not earlier.depot.role else []
    findings.sites += earlier.sites
    findings.problems += [problem for problem in earlier.problems if problem not in checked_again]
    findings.warnings += [warning for warning in earlier.warnings if warning not in checked_again]
    findings.tables += earlier.tables
    findings.placed += earlier.placed
    findings.unread += earlier.unread
    findings.skipped += earlier.skipped
