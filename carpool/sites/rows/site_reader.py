"""Reads the tables of site lists, and gathers their sites."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import count

from carpool.errors import InputError, Problem
from carpool.model import BadRow, Site
from carpool.sites.address import ONLY_ADDRESSES, Gazetteer
from carpool.sites.cells.site_values import is_role
from carpool.sites.columns.address_columns import AddressColumns
from carpool.sites.columns.choices import SHEET_NAME, for_end, split_address_choices
from carpool.sites.columns.coordinates import NoCoordinatesError
from carpool.sites.columns.date_column import DateColumn
from carpool.sites.columns.ends import find_ends, one_site_choices, other_end_notes
from carpool.sites.columns.headers import listed
from carpool.sites.columns.scoring import depot_word, is_fleet_table
from carpool.sites.columns.shop_exports import with_items_joined
from carpool.sites.columns.site_columns import find_site_columns
from carpool.sites.columns.status_columns import StatusColumns
from carpool.sites.columns.unused import unexplained, unused_columns
from carpool.sites.placed import PlacedTable
from carpool.sites.read_options import ReadOptions
from carpool.sites.row_edits import RowEdit, with_edits
from carpool.sites.rows.cell_reader import body_rows
from carpool.sites.rows.order_rows import OrderRows
from carpool.sites.rows.positions import AddressLocator
from carpool.sites.rows.site_rows import SiteRows
from carpool.sites.rows.table_reader import Findings, TableReader, table_reading
from carpool.sites.rows.totals import without_totals
from carpool.sites.schema.site_schema import SITE_COLUMNS
from carpool.sites.schema.status_words import ORDER_STATUSES
from carpool.sites.site_list import TableReading
from carpool.sites.table import RawRow, RawTable, UnreadableError, row_list
from carpool.spelling import Option, marked, passing


@dataclass
class SiteFindings(Findings):
    """The sites and bad rows read so far, beside the problems. A site without an id has an empty one.

    `unread` are the bad rows that count as problems, and `skipped` those left out at the user's request.
    """

    sites: list[Site] = field(default_factory=list)
    unread: list[BadRow] = field(default_factory=list)
    skipped: list[BadRow] = field(default_factory=list)
    placed: list[PlacedTable] = field(default_factory=list)
    # The warnings about the tables in which every row's status leaves it out.
    closed: list[Problem] = field(default_factory=list)


class SiteReader(TableReader):
    """Gathers the sites of one source after another."""

    findings: SiteFindings

    def __init__(
        self,
        options: ReadOptions,
        capacity_units: Collection[str] = (),
        *,
        from_base: bool = False,
        gazetteer: Gazetteer | None = None,
        day: date | None = None,
        edits: Sequence[RowEdit] = (),
    ) -> None:
        """Starts with no sites. `capacity_units` are the units of the fleet's capacities.

        A bad row that is dated on another than the `day` being planned is passed over.
        """
        super().__init__(options)
        self._day = day
        # Those whose rows have not been met yet.
        self.edits_left = list(edits)
        self.findings, self._capacity_units, self._from_base = SiteFindings(), capacity_units, from_base
        self._order_numbers, self._gazetteer = count(1), gazetteer
        # The file that first gave its name to each company.
        self._named_after: dict[str, str] = {}

    def __len__(self) -> int:
        return len(self.findings.sites)

    def add(self, tables: Sequence[RawTable], file: str, stem: str, names: Collection[str] = ()) -> None:
        """Reads the tables of one source of sites. See `TableReader.add`."""
        without_sites, of_one_company, any_read, own_stem = [], [], False, stem
        for as_sent, label, chosen in self._labelled_tables(tables, file, names):
            table = self._edited(as_sent, label)
            if self.company:
                stem, chosen = self.company, chosen | {"company": ""}
            by_sheet = chosen.get("company") == SHEET_NAME and table.name
            reading = table_reading(table, label, None, chosen)
            try:
                reading = self._add_table(table, label, table.name if by_sheet else stem, chosen, own_stem)
            except NoCoordinatesError as error:
                without_sites.append(Problem(str(error), label))
            except UnreadableError as error:
                self.findings.problems.append(Problem(str(error), label))
            except InputError as error:
                # From a file of known addresses, which each table may run into again.
                self.findings.problems += [p for p in error.problems if p not in self.findings.problems]
            else:
                any_read = True
                if reading.company is not None and not by_sheet:
                    of_one_company.append(table.name)
            self.findings.tables.append(reading)
        # A workbook often has a sheet of notes beside its sites.
        if any_read and not self.options.layers:
            self.findings.warnings += [
                Problem(f"left out, as {marked(p.message)}", p.file) for p in without_sites
            ]
        else:
            self.findings.problems += without_sites
        if of_one_company and not self.company:
            self._note_company(file, stem, of_one_company)

    def _edited(self, table: RawTable, file: str) -> RawTable:
        """The table with the edits of its rows made."""
        if own := [edit for edit in self.edits_left if edit.file == file]:
            table, made = with_edits(table, own)
            self.edits_left = [edit for edit in self.edits_left if edit not in made]
        return table

    def _add_table(
        self, table: RawTable, file: str, company: str, chosen: dict[str, str], stem: str
    ) -> TableReading:
        """Reads one table's rows into the findings. `company` stands in for a company column."""
        if not table.rows:
            raise NoCoordinatesError("it lists no sites. Add a row per site, or leave it out.")
        name = table.name or stem
        if is_fleet_table(replace(table, name=name)) and "site_id" not in chosen:
            raise UnreadableError(
                f"it looks like a fleet, not a list of sites. Give it as {Option('fleet')}; if its rows are "
                f"sites, name the column of their ids with {Option('columns', {'site_id': 'HEADER'})}."
            )
        table, notes = without_totals(table, chosen)
        table, chosen, remarks = with_items_joined(table, chosen)
        statuses = StatusColumns(table, SITE_COLUMNS["status"], ORDER_STATUSES, chosen)
        planned, left_out = _open_rows(table, statuses, file)
        notes += remarks + left_out
        chosen_of_rows = {
            field: header for field, header in chosen.items() if field not in ("status", "date")
        }
        if not planned.rows:
            self.findings.warnings += [Problem(note, file) for note in notes]
            self.findings.closed += [Problem(note, file) for note in left_out]
            return table_reading(table, file, statuses.fields, chosen, company)
        rows = self._rows_of(planned, file, chosen_of_rows)
        defaults = {"company": company}
        named_for_role = len(table.name) > 2 and is_role(table.name) and table.name != company
        if named_for_role and isinstance(rows, SiteRows) and "role" not in {*rows.fields, *chosen}:
            defaults["role"] = table.name
            undo = Option("columns", {"role": ""})
            notes.append(f"its name, {table.name!r}, is read as its sites' role. {undo} undoes that.")
        if isinstance(rows, SiteRows) and (word := depot_word(table, name, rows.fields)):
            defaults["depot"] = word
        dates = DateColumn(planned, chosen)
        notes += dates.notes
        for row in body_rows(planned):
            day = dates.day(row)
            for result in rows.read(row, {"site_id": row.own_id.strip(), **defaults}):
                if isinstance(result, Site):
                    self.findings.sites.append(_dated(result, day))
                elif None in (day, self._day) or day == self._day:
                    self.findings.unread.append(result)
                    self.findings.problems += result.problems
        fields = {**dates.fields, **rows.fields, **statuses.fields}
        self.findings.placed.append(PlacedTable(file, table, defaults, fields, rows.placements, rows.units))
        taken = [*fields.values(), *statuses.indices]
        explained = other_end_notes(table, rows.fields)
        self.findings.warnings += [Problem(note, file) for note in (*notes, *explained.values())]
        self.findings.warnings += rows.warnings
        unused = unused_columns(planned, taken)
        unsaid = {n: field for n, field in unused.items() if n not in (*rows.warned_about, *explained)}
        return replace(
            table_reading(table, file, fields, chosen, company),
            unused=tuple(table.headers[index] for index in unused),
            unexplained=unexplained(table, unsaid, fields, chosen),
        )

    def _rows_of(self, table: RawTable, file: str, chosen: dict[str, str]) -> SiteRows | OrderRows:
        """The reader for a table's rows, whether each is an order or one site."""
        ends = []
        for end in find_ends(table, chosen):
            try:
                ends.append((end, self._site_rows(end.table, file, end.chosen)))
            except UnreadableError as error:
                raise type(error)(for_end(end.role, str(error))) from None
        if ends:
            return OrderRows(ends, self._order_numbers, from_base=self._from_base)
        return self._site_rows(table, file, one_site_choices(chosen))

    def _site_rows(self, table: RawTable, file: str, chosen: dict[str, str]) -> SiteRows:
        """Finds the columns and positions of a table whose row is one site, and returns its reader."""
        of_address, others = split_address_choices(chosen)
        has_addresses = bool(AddressColumns(table, of_address))
        try:
            columns = find_site_columns(
                table, others, self._capacity_units, by_address=has_addresses and bool(self._gazetteer)
            )
        except NoCoordinatesError:
            if has_addresses and not self._gazetteer:
                raise NoCoordinatesError(ONLY_ADDRESSES) from None
            raise
        addresses = AddressColumns(table, of_address, columns.fields.values())
        locator = AddressLocator(table, columns, self.options.crs, addresses, self._gazetteer)
        return SiteRows(table, columns, locator, file)

    def _note_company(self, file: str, company: str, sheets: list[str]) -> None:
        """Warns where several sheets or files are read as one company, for want of a company column."""
        if len(sheets) > 1:
            message = (
                f"{listed(sheets)} have no company column, so all are read as the company {company}. "
                f"If each is a company, {passing('columns', {'company': SHEET_NAME})}; "
                f"to read only some, {Option('layers', 'NAME')}."
            )
            self.findings.warnings.append(Problem(message, file))
        if self._named_after.setdefault(company, file) != file:
            message = (
                f"it has the same name as {self._named_after[company]}, so both are read as the company "
                f"{company}. Rename one if they are different companies."
            )
            self.findings.warnings.append(Problem(message, file))


def _dated(site: Site, day: date | None) -> Site:
    """The site with the date of its row's date column, unless its windows carry their own."""
    return replace(site, day=day, presumed=site.presumed | {"date"}) if day and not site.day else site


def _open_rows(table: RawTable, statuses: StatusColumns, file: str) -> tuple[RawTable, list[str]]:
    """The table without the rows that their status leaves out, and the warnings about statuses."""
    kept: list[RawRow] = []
    left_out: dict[str, list[RawRow]] = defaultdict(list)
    unknown: dict[str, list[RawRow]] = defaultdict(list)
    for row in table.rows:
        status = statuses.status(row)
        (left_out[status.text.lower()] if status.leaves_out else kept).append(row)
        if not status.is_known and row.cells != table.typed:
            unknown[status.text].append(row)
    notes = []
    if unknown:
        notes.append(
            f"the status {listed(list(unknown), 5)} is not known, so such rows are planned. "
            "Write cancelled or delivered where they should not be."
        )
    if left_out:
        which = "; ".join(f"{row_list(rows)}, as {text}" for text, rows in left_out.items())
        notes.append(f"left out {which}. To plan every row, {passing('columns', {f'{file}:status': ''})}.")
    return replace(table, rows=tuple(kept)), notes
