"""Gives each vehicle type a unique name, and its owner the spelling that the sites have."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count

from carpool.errors import Problem
from carpool.model import VehicleType
from carpool.model.site import company_key
from carpool.sites.columns.headers import listed
from carpool.sites.likeness import near_miss, spelling_key
from carpool.sites.read_options import ReadOptions
from carpool.sites.rows.table_reader import Findings
from carpool.spelling import Option


def rename_owners(rows: Sequence[VehicleType], options: ReadOptions) -> list[VehicleType]:
    """Applies the options `rename` and `leave_out` to the owners of the vehicle types."""
    owners = {row.company for row in rows if row.company}
    named = [*options.rename, *options.leave_out]
    # A name that is an owner's exactly is not also meant for one spelt nearly so.
    meant = {owner: owner if owner in named else _same_name(owner, set(named) - owners) for owner in owners}
    return [
        replace(row, company=options.rename.get(name, "").strip() or row.company) if name else row
        for row in rows
        if (name := meant.get(row.company or "")) not in options.leave_out
    ]


def with_names(rows: Sequence[VehicleType], found: Findings) -> list[VehicleType]:
    """The vehicle types, each with a name of its own.

    Rows without a name become Van 1, Truck 1, …. A name that two owners use is written owner/name, with a
    warning in `found`. A row that still repeats a name is left out, and is a problem in `found`.
    """
    owners = defaultdict(set)
    for row in rows:
        owners[row.name].add(company_key(row.company or ""))
    numbers: dict[str, Iterator[int]] = defaultdict(lambda: count(1))
    named: dict[str, VehicleType] = {}
    for row in rows:
        name = row.name
        if not name:
            noun = (row.vehicle or "truck").capitalize()
            name = next(free for number in numbers[noun] if (free := f"{noun} {number}") not in owners)
        elif len(owners[name]) > 1 and row.company:
            name = f"{row.company}/{name}"
            message = f"another owner has a {row.name!r} too, so this one is called {name!r}."
            found.warnings.append(Problem(message, row.file, row.row))
        if first := named.get(name):
            place = f" in {first.file}, row {first.row}" if first.file else ""
            message = (
                f"the name {row.name!r} is already used{place}. "
                "Give each row its own name, or put trucks that are alike in one row with their count."
            )
            found.problems.append(Problem(message, row.file, row.row))
        else:
            named[name] = replace(row, name=name)
    return list(named.values())


def match_owners(
    rows: Sequence[VehicleType], companies: Collection[str], found: Findings
) -> list[VehicleType]:
    """The vehicle types with their owners spelt as the sites' companies.

    An owner without sites is a problem if it looks misspelt. Otherwise its trucks are for hire, with a
    warning.
    """
    firsts = {row.company: row for row in reversed(rows) if row.company}
    spelt: dict[str | None, str | None] = {owner: _same_name(owner, companies) for owner in firsts}
    for owner, row in reversed(firsts.items()):
        if spelt[owner] is not None:
            continue
        if meant := near_miss(owner, companies):
            message = (
                f"the owner {owner!r} has no sites, but {meant!r} has. If they are one company, "
                f"spell it so{Option('rename', {owner: meant}, ', or use {}', '')}; "
                "if not, clear the owner to hire it out."
            )
            found.problems.append(Problem(message, row.file, row.row))
            spelt[owner] = owner
        else:
            message = (
                f"the owner {owner!r} has no sites, so its trucks are for hire, and no company of the "
                f"plan is paid for them. If it is one of {listed(list(companies), 5)}, spell it so."
            )
            found.warnings.append(Problem(message, row.file, row.row))
    return [
        replace(row, company=spelt[row.company], hired_from=None if spelt[row.company] else row.company)
        if row.company
        else row
        for row in rows
    ]


def _same_name(name: str, others: Collection[str]) -> str | None:
    """The one name among `others` that is spelt alike, if any.

    A file's name often lacks accents and spaces.
    """
    for key in (str, company_key, spelling_key):
        if len(alike := [other for other in others if key(other) == key(name)]) == 1:
            return alike[0]
    return None
