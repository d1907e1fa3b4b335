"""Files, frames and lists read before, taken one after the other."""

import os
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from carpool.errors import Problem
from carpool.sites.checks.whole_list import judge
from carpool.sites.formats import read_file
from carpool.sites.formats.ceilings import SITES
from carpool.sites.formats.frame import read_frame
from carpool.sites.read_options import ReadOptions
from carpool.sites.rows.gathering import Findings, TableReader
from carpool.sites.site import SiteList
from carpool.sites.table import UnreadableError

if TYPE_CHECKING:
    from pandas import DataFrame

SiteSource: TypeAlias = "str | os.PathLike[str] | DataFrame | SiteList"
SiteSources: TypeAlias = "SiteSource | Iterable[SiteSource]"


def read_sources(given: SiteSources, options: ReadOptions) -> Findings:
    sources, reader = _listed(given), TableReader(options)
    findings = reader.findings
    names = Counter(Path(source).name for source in sources if isinstance(source, str | os.PathLike))
    seen_files: set[str] = set()
    all_opened = True
    for number, source in enumerate(sources, start=1):
        file = f"table {number}"
        try:
            if isinstance(source, SiteList):
                _add_list(source, findings)
            elif isinstance(source, str | os.PathLike):
                path = Path(source)
                file = path.name if path.name and names[path.name] == 1 else str(path)
                if (real_path := os.path.realpath(path)) in seen_files:
                    raise UnreadableError("the file is given twice. Name it once.")
                seen_files.add(real_path)
                reader.add(read_file(path, options), file, path.stem, (os.fspath(source), path.name))
            elif _is_frame(source):
                reader.add([read_frame(source, options)], file, f"Table {number}")
            else:
                raise TypeError(
                    f"Sites come from a path, a DataFrame or a SiteList, not {type(source).__name__}."
                )
        except UnreadableError as error:
            findings.problems.append(Problem(str(error), file))
            all_opened = False
        if len(findings.sites) > SITES.most:
            message = f"The lists hold more than the limit of {SITES.most:,} sites. Plan them in parts."
            return Findings(problems=[Problem(message)], tables=findings.tables)
    if all_opened:
        findings.problems += map(Problem, reader.choices.unused())
    return findings


def _is_frame(source: object) -> bool:
    # Asked without importing pandas, which reading a CSV file does not need.
    return hasattr(source, "columns") and hasattr(source, "iloc")


def _listed(sources: SiteSources) -> list[SiteSource]:
    if isinstance(sources, str | os.PathLike | SiteList) or _is_frame(sources):
        return [sources]
    return list(sources)


def _add_list(earlier: SiteList, findings: Findings) -> None:
    """Keeps what was wrong with its rows. The whole is judged anew, since other sources may complete it."""
    verdict = judge(earlier.sites, earlier.unread)
    judged_anew = {
        *(problem for row in verdict.bad_rows.values() for problem in row.problems),
        *verdict.warnings,
        *(row.warning for row in earlier.skipped),
    }
    findings.sites += earlier.sites
    findings.problems += [problem for problem in earlier.problems if problem not in judged_anew]
    findings.warnings += [warning for warning in earlier.warnings if warning not in judged_anew]
    findings.tables += earlier.tables
    findings.unread += earlier.unread
    findings.skipped += earlier.skipped
