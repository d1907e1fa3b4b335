"""The entry points: they read every source, then check the lists as a whole."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple, TypeVar

from carpool.errors import InputError, Problem
from carpool.model import BadRow
from carpool.model.settings import is_address
from carpool.sites.address import NO_PLACE_TO_LOOK, Address, Gazetteer, Lookup
from carpool.sites.cells.projection import projection
from carpool.sites.checks.days import dates_listed, sites_of_day
from carpool.sites.checks.depots import take_depot
from carpool.sites.checks.equipment import unify_needs
from carpool.sites.checks.fleet_matching import match_fleet
from carpool.sites.checks.identities import rename_companies, unify_companies, with_ids
from carpool.sites.checks.plain_loads import convert_to_one_unit, drop_unbalanced_presumed_loads
from carpool.sites.checks.truck_names import rename_owners, with_names
from carpool.sites.checks.whole_list import as_deliveries, check_whole_list
from carpool.sites.columns.choices import split_choices, unknown_fields, unused_choices
from carpool.sites.columns.unused import unused_warnings
from carpool.sites.fleet import Fleet
from carpool.sites.intake import FleetSources, SiteSources, read_sources
from carpool.sites.read_options import FleetOptions, ReadOptions
from carpool.sites.row_edits import RowEdit
from carpool.sites.rows.fleet_reader import FleetReader
from carpool.sites.rows.site_reader import SiteFindings, SiteReader
from carpool.sites.site_list import SiteList
from carpool.sites.table import UnreadableError
from carpool.spelling import Option, marked

NO_SITES = Problem("No sites are left to plan. Name at least one site file with two sound rows.")
NO_TRUCKS = Problem(
    "No trucks are left in the fleet. List at least one that is available, with a count above 0."
)


class CheckedLists(NamedTuple):
    """Sites and the fleet that serves them, made to agree on companies, units and equipment."""

    sites: SiteList
    fleet: Fleet | None

    @property
    def problems(self) -> tuple[Problem, ...]:
        """The problems of the sites, then those of the fleet."""
        return self.sites.problems + (() if self.fleet is None else self.fleet.problems)

    @property
    def warnings(self) -> tuple[Problem, ...]:
        """The warnings of the sites, then those of the fleet."""
        return self.sites.warnings + (() if self.fleet is None else self.fleet.warnings)


Listed = TypeVar("Listed", SiteList, Fleet)
Checked = TypeVar("Checked", SiteList, Fleet, CheckedLists)


def read_sites(sources: SiteSources, **options: Any) -> SiteList:
    """The sites of a file, a (Geo)DataFrame, a list of dicts, a SiteList, or a list of those.

    The options are those of `check_sites`.
    Raises InputError with every problem found.
    """
    return _raise_if_problems(check_sites(sources, **options))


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
    from_base: bool = False,
    gazetteer: Gazetteer | None = None,
) -> SiteList:
    """Reads site lists, and returns their valid rows and their problems instead of raising those.

    `columns` maps a field, or "FILE:field", to its header; to "" or None for no column. `crs` is the system
    of coordinates that state none, `encoding` that of text which does not show its own, and `layers` the
    sheets or layers to read. `skip_bad_rows` leaves bad rows out, with a warning in place of a problem.
    `rename` maps a company to its new name, and `leave_out` lists the companies not to plan for. `from_base`
    says that trucks will set out from a depot or a base, so that one site is enough and deliveries need no
    pickup. `gazetteer` is a `carpool.addresses.AddressBook`, for the rows that have an address and no
    coordinates.
    """
    return check_day(
        sources,
        columns=columns,
        crs=crs,
        encoding=encoding,
        layers=layers,
        skip_bad_rows=skip_bad_rows,
        rename=rename,
        leave_out=leave_out,
        from_base=from_base,
        gazetteer=gazetteer,
    ).sites


def read_fleet(sources: FleetSources, **options: Any) -> Fleet:
    """The vehicle types of a file, a (Geo)DataFrame, a list of dicts, a Fleet, or a list of those.

    The options are those of `check_sites`, without `from_base` and `gazetteer`. No bad row is skipped.
    Raises InputError with every problem found.
    """
    return _raise_if_problems(check_fleet(sources, **options))


def check_fleet(sources: FleetSources, **options: Any) -> Fleet:
    """Reads fleet files, and returns their valid rows and their problems instead of raising those."""
    reader = FleetReader(FleetOptions.as_given(**options))
    if faults := tuple(_option_problems(reader.options, sites=False, fleet=True)):
        return Fleet((), faults)
    fleet, _ = _read_vehicle_types(sources, reader)
    unused = map(Problem, unused_choices(reader.options.columns, reader.choices))
    return _with_unused_named(replace(fleet, problems=(*fleet.problems, *unused)))


def read_day(sites: SiteSources, fleet: "FleetSources | None" = None, **options: Any) -> CheckedLists:
    """Reads a day's site lists and fleet, as `check_day` does.

    Raises InputError with every problem found.
    """
    return _raise_if_problems(check_day(sites, fleet, **options))


def check_day(
    sites: SiteSources,
    fleet: "FleetSources | None" = None,
    *,
    from_base: bool = False,
    gazetteer: Gazetteer | None = None,
    depot: str | None = None,
    day: date | None = None,
    edits: Sequence[RowEdit] = (),
    **options: Any,
) -> CheckedLists:
    """Reads a day's site lists and fleet, and returns both with their problems instead of raising those.

    `settle_day` makes a `Day` of them. The options are those of `check_sites`. `depot` is the setting of
    that name, which is looked up if it is an address. It implies `from_base`, and so does a fleet. With a
    `day`, the rows of other days are left out. `edits` change single rows of the site lists.
    """
    given = ReadOptions.as_given(**options)
    if faults := tuple(_option_problems(given, sites=True, fleet=fleet is not None)):
        return CheckedLists(SiteList((), faults), None if fleet is None else Fleet(()))
    if gazetteer:
        given = replace(given, columns={k: v for k, v in given.columns.items() if k not in gazetteer.chosen})
    for_sites, for_fleet = split_choices(given.columns)
    fleet_reader = FleetReader(replace(FleetOptions(**vars(given)), columns=for_fleet), gazetteer)
    trucks, owners = (None, set()) if fleet is None else _read_vehicle_types(fleet, fleet_reader)
    capacity_units = {unit for truck in trucks or () for unit in truck.capacities}
    from_base = from_base or trucks is not None or depot is not None
    site_reader = SiteReader(
        replace(given, columns=for_sites),
        capacity_units,
        from_base=from_base,
        gazetteer=gazetteer,
        day=day,
        edits=edits,
    )
    found = site_reader.findings
    if not read_sources(sites, site_reader):
        return CheckedLists(SiteList((), tuple(found.problems), tables=tuple(found.tables)), trucks)
    found.problems += map(Problem, unused_choices(given.columns, site_reader.choices, fleet_reader.choices))
    found.problems += [edit.misfit for edit in site_reader.edits_left]
    found.warnings += gazetteer.warnings if gazetteer else ()
    site_list = _checked_site_list(
        found, given, owners, day, from_base=from_base, has_fleet=trucks is not None
    )
    if depot and is_address(depot):
        site_list = _with_depot_found(site_list, depot, gazetteer)
    if trucks is None:
        return CheckedLists(_with_unused_named(site_list), None)
    site_list, trucks = match_fleet(site_list, trucks)
    return CheckedLists(_with_unused_named(site_list), _with_unused_named(trucks))


def _with_unused_named(listed: Listed) -> Listed:
    """The list with the warnings about its unread columns, which are known only once all files are read."""
    return replace(listed, warnings=(*listed.warnings, *unused_warnings(listed.tables)))


def _with_depot_found(sites: SiteList, address: str, gazetteer: Gazetteer | None) -> SiteList:
    """The list with the position of the depot's address, or with the problem that it has none."""
    lookup = gazetteer.look_up([Address(address)])[0] if gazetteer else Lookup(doubt=NO_PLACE_TO_LOOK)
    said = [Problem(f"{Option('depot', address)}: {marked(lookup.doubt)}")] * bool(lookup.doubt)
    if lookup.match is None:
        return replace(sites, problems=(*sites.problems, *said))
    return replace(sites, found_depot=(lookup.match.lat, lookup.match.lon), warnings=(*sites.warnings, *said))


def _raise_if_problems(checked: Checked) -> Checked:
    """Returns the lists if they have no problems, and else raises InputError with them."""
    if checked.problems:
        raise InputError(checked.problems)
    return checked


def _option_problems(options: ReadOptions, *, sites: bool, fleet: bool) -> Iterator[Problem]:
    """The problems of the options themselves: unknown fields, and an unknown coordinate system."""
    yield from map(Problem, unknown_fields(options.columns, sites=sites, fleet=fleet))
    if options.crs:
        try:
            projection(options.crs)
        except UnreadableError as error:
            yield Problem(f"{Option('crs')}: {error}")


def _read_vehicle_types(sources: FleetSources, reader: FleetReader) -> tuple[Fleet, set[str]]:
    """Reads the fleet and names its vehicle types. Also returns the owners as read, before any renaming."""
    found = reader.findings
    read = reader.rows if read_sources(sources, reader) else []
    rows = with_names(rename_owners(read, reader.options), found)
    problems = found.problems or ([] if rows else [NO_TRUCKS])
    fleet = Fleet(tuple(rows), tuple(dict.fromkeys(problems)), tuple(found.warnings), tuple(found.tables))
    return replace(fleet, typed=tuple(reader.typed)), {row.company for row in read if row.company}


def _checked_site_list(
    found: SiteFindings,
    options: ReadOptions,
    owners: Collection[str],
    day: date | None,
    *,
    from_base: bool,
    has_fleet: bool,
) -> SiteList:
    """Settles companies, ids, units and the depot across all sources, and checks the sites as a whole."""
    unify_companies(found)
    rename_companies(found, options, owners)
    dates, of_day = dates_listed(found.sites), sites_of_day(found.sites, day)
    found.sites = unify_needs(with_ids(of_day.sites))
    found.warnings += of_day.warnings
    found.problems += of_day.problems
    found.sites, depot, remarks = take_depot(found.sites)
    found.warnings += remarks
    if not has_fleet:
        convert_to_one_unit(found)
    if from_base := from_base or depot is not None:
        found.sites, remarks = as_deliveries(found.sites)
        found.warnings += remarks
    else:
        drop_unbalanced_presumed_loads(found)
    if options.skip_bad_rows:
        _skip_bad_rows(found, from_base)
    checked = check_whole_list(found.sites, found.unread, from_base=from_base)
    problems = [*found.problems, *(problem for row in checked.bad_rows.values() for problem in row.problems)]
    if not found.sites and not problems:
        problems = [
            *(Problem(" ".join(map(marked, row.reasons)), row.file, row.row) for row in found.skipped),
            *(found.closed or [NO_SITES]),
        ]
    return SiteList(
        tuple(found.sites),
        tuple(problems),
        tuple(dict.fromkeys([*found.warnings, *(row.warning for row in found.skipped), *checked.warnings])),
        tuple(found.tables),
        tuple(found.skipped),
        tuple(found.unread),
        depot,
        tuple(found.placed),
        dates=dates,
    )


def _skip_bad_rows(found: SiteFindings, from_base: bool) -> None:
    """Moves every bad row to `found.skipped`, and then the rows that this makes bad, until none is left."""
    skipped_problems = {problem for row in found.unread for problem in row.problems}
    found.problems = [problem for problem in found.problems if problem not in skipped_problems]
    found.skipped += found.unread
    found.unread = []
    bad_rows: dict[int, BadRow] = {}
    while True:
        # A row of an order list takes both its sites with it.
        gone = {(row.company, row.file, row.row) for row in found.skipped if row.row is not None}
        found.sites = [
            site
            for index, site in enumerate(found.sites)
            if index not in bad_rows and not (site.shipment and (site.company, site.file, site.row) in gone)
        ]
        # Skipping a row can leave its company with one site, which then goes too.
        if not (bad_rows := check_whole_list(found.sites, from_base=from_base).bad_rows):
            return
        found.skipped += bad_rows.values()
