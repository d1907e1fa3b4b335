"""Reads the tables of each source, and gathers what they yield."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from carpool.errors import Problem
from carpool.sites.cells.words import is_role
from carpool.sites.columns.choices import SHEET_NAME, Choices
from carpool.sites.columns.coordinates import NoCoordinatesError
from carpool.sites.columns.headers import listed
from carpool.sites.columns.recognition import find_columns
from carpool.sites.read_options import ReadOptions
from carpool.sites.rows.positions import Locator
from carpool.sites.rows.site_rows import read_rows
from carpool.sites.site import BadRow, Site, TableReading
from carpool.sites.table import RawTable, UnreadableError
from carpool.spelling import Option, marked, passing


@dataclass
class Findings:
    """What the sources have yielded so far. A site that came without an id has an empty one."""

    sites: list[Site] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    tables: list[TableReading] = field(default_factory=list)
    unread: list[BadRow] = field(default_factory=list)
    skipped: list[BadRow] = field(default_factory=list)


class TableReader:
    def __init__(self, options: ReadOptions) -> None:
        self.findings = Findings()
        self.choices = Choices(options.columns)
        self._options = options
        # The file that first gave its name to each company.
        self._named_after: dict[str, str] = {}

    def add(self, tables: Sequence[RawTable], file: str, company: str, names: Collection[str] = ()) -> None:
        """`company` stands in for a company column. A column choice may call the file by any of `names`."""
        without_sites, of_one_company, any_read = [], [], False
        for table in tables:
            label = f"{file} [{table.name}]" if len(tables) > 1 else file
            chosen = self.choices.for_table({file, label, *names}, table.headers)
            by_sheet = chosen.get("company") == SHEET_NAME and table.name
            self.findings.warnings += [Problem(note, label) for note in table.notes]
            try:
                reading = self._add_table(table, label, table.name if by_sheet else company, chosen)
            except NoCoordinatesError as error:
                without_sites.append(Problem(str(error), label))
                reading = TableReading(label, table.headers, has_geometry=table.has_geometry)
            except UnreadableError as error:
                self.findings.problems.append(Problem(str(error), label))
                reading = TableReading(label, table.headers, has_geometry=table.has_geometry)
            else:
                any_read = True
                if reading.company is not None and not by_sheet:
                    of_one_company.append(table.name)
            self.findings.tables.append(reading)
        # A workbook often has a sheet of notes beside its sites.
        if any_read and not self._options.layers:
            self.findings.warnings += [
                Problem(f"left out, as {marked(p.message)}", p.file) for p in without_sites
            ]
        else:
            self.findings.problems += without_sites
        if of_one_company:
            self._note_company(file, company, of_one_company)

    def _add_table(self, table: RawTable, file: str, company: str, chosen: dict[str, str]) -> TableReading:
        if not table.rows:
            raise NoCoordinatesError("it lists no sites. Add a row per site, or leave it out.")
        columns = find_columns(table, chosen)
        locator = Locator(table, columns, self._options.crs)
        notes, defaults = [*columns.notes, *locator.notes], {"company": company}
        named_for_role = len(table.name) > 2 and is_role(table.name) and table.name != company
        if named_for_role and "role" not in {*columns.fields, *chosen}:
            defaults["role"] = table.name
            undo = Option("columns", {"role": ""})
            notes.append(f"its name, {table.name!r}, is read as its sites' role. {undo} undoes that.")
        self.findings.warnings += [Problem(note, file) for note in notes]
        for result in read_rows(table, columns, locator, file, defaults):
            if isinstance(result, Site):
                self.findings.sites.append(result)
            else:
                self.findings.unread.append(result)
                self.findings.problems += result.problems
        taken = {"lat_lon" if f == "pair" else f: table.headers[n] for f, n in columns.fields.items()}
        by_geometry = table.has_geometry and not columns.coordinates_chosen
        return TableReading(file, table.headers, taken, by_geometry, None if "company" in taken else company)

    def _note_company(self, file: str, company: str, sheets: list[str]) -> None:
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
