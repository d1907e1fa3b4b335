"""Settles each company's name, as spelt and as the user renames it, and gives each site an id."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from carpool.errors import Problem
from carpool.model import Site
from carpool.model.site import company_key
from carpool.sites.read_options import ReadOptions
from carpool.sites.rows.site_reader import SiteFindings


def unify_companies(findings: SiteFindings) -> None:
    """Gives company names that differ only in case or spacing their most frequent spelling, and warns."""
    counts = Counter(site.company for site in findings.sites)
    usual: dict[str, str] = {}
    for spelling, _ in counts.most_common():
        usual.setdefault(company_key(spelling), spelling)
    changes = {spelling: usual[company_key(spelling)] for spelling in counts}
    unreported = {spelling for spelling, company in changes.items() if spelling != company}
    for index, site in enumerate(findings.sites):
        company = changes[site.company]
        if site.company in unreported:
            unreported.remove(site.company)
            message = f"{site.company!r} is read as {company!r}. Rename it if it is another company."
            findings.warnings.append(Problem(message, site.file, site.row))
        if company != site.company:
            findings.sites[index] = replace(site, company=company)
    findings.unread = [
        replace(row, company=usual.get(company_key(row.company), row.company)) for row in findings.unread
    ]


def with_ids(sites: list[Site]) -> list[Site]:
    """The sites with S1, S2, … for missing ids, passing over the ids that any company uses.

    An id from a presumed column, such as an order number, is replaced too if several sites of one company
    have it.
    """
    uses = Counter((site.company, site.site_id) for site in sites)
    sites = [
        replace(site, site_id="")
        if "site_id" in site.presumed and uses[site.company, site.site_id] > 1
        else site
        for site in sites
    ]
    taken = {site.site_id for site in sites}
    free = (site_id for number in range(1, len(sites) + 1) if (site_id := f"S{number}") not in taken)
    return [
        site if site.site_id else replace(site, site_id=next(free), has_generated_id=True) for site in sites
    ]


def rename_companies(found: SiteFindings, options: ReadOptions, owners: Collection[str] = ()) -> None:
    """Applies the options `rename` and `leave_out` to the sites and the bad rows in `found`.

    The problems of a company that is left out are dropped. A name that matches no company gets a warning,
    unless it is among `owners`, the companies of the fleet.
    """
    if not options.rename and not options.leave_out:
        return
    known = {site.company for site in found.sites} | {row.company for row in found.unread}
    found.warnings += [
        Problem(f"No company is called {name!r}, so it is neither renamed nor left out. Check the spelling.")
        for name in (*options.rename, *options.leave_out)
        if name not in known and name not in owners
    ]
    dropped_problems = {
        problem for row in found.unread if row.company in options.leave_out for problem in row.problems
    }
    found.problems = [problem for problem in found.problems if problem not in dropped_problems]

    def new_name(company: str) -> str:
        return options.rename.get(company, "").strip() or company

    found.sites = [
        replace(s, company=new_name(s.company)) for s in found.sites if s.company not in options.leave_out
    ]
    found.unread = [
        replace(r, company=new_name(r.company)) for r in found.unread if r.company not in options.leave_out
    ]
