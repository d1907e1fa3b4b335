"""Renames companies and leaves them out, as the user asks."""

from collections.abc import Collection
from dataclasses import replace

from carpool.errors import Problem
from carpool.sites.read_options import ReadOptions
from carpool.sites.rows.site_reader import Findings


def choose_companies(found: Findings, options: ReadOptions, owners: Collection[str] = ()) -> None:
    """`owners` are the companies of the fleet, which may have no sites."""
    if not options.rename and not options.leave_out:
        return
    known = {site.company for site in found.sites} | {row.company for row in found.unread}
    found.warnings += [
        Problem(f"No company is called {name!r}, so it is neither renamed nor left out. Check the spelling.")
        for name in (*options.rename, *options.leave_out)
        if name not in known and name not in owners
    ]
    settled = {
        problem for row in found.unread if row.company in options.leave_out for problem in row.problems
    }
    found.problems = [problem for problem in found.problems if problem not in settled]

    def new_name(company: str) -> str:
        return options.rename.get(company, "").strip() or company

    found.sites = [
        replace(s, company=new_name(s.company)) for s in found.sites if s.company not in options.leave_out
    ]
    found.unread = [
        replace(r, company=new_name(r.company)) for r in found.unread if r.company not in options.leave_out
    ]
