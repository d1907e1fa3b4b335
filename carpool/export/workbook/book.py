"""Sheets of lines and tables, set up for printing. Text is only ever written as text."""

import io
import textwrap
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import quote_sheetname

from carpool.export.tables.spreadsheet import Cell, TimeOfDay
from carpool.formatting import clock, currency_shown, distance_unit
from carpool.model.times import DAY_S

# In characters.
NARROWEST, WIDEST, SHORTEST_LINE, PADDING = 5, 28, 70, 3
LINE_POINTS, TALLEST_POINTS = 15, 409

Style = tuple[tuple[str, Any], ...]
TITLE: Style = (("bold", True), ("font_size", 14))
NOTE: Style = (("text_wrap", True), ("valign", "top"))
BODY: Style = (*NOTE, ("bottom", 1), ("bottom_color", "#c9d0d8"))
HEADER: Style = (*BODY, ("bold", True), ("bg_color", "#e3ebf5"))
RIGHT: Style = (("align", "right"), ("indent", 0))
TOTAL: Style = (*BODY, ("bold", True))


class Figure(NamedTuple):
    """A number, and the format in which Excel shows it."""

    value: float
    shown_as: str


class SheetLink(NamedTuple):
    """A cell that links to another sheet of the workbook."""

    sheet: str


Value = Cell | Figure | SheetLink
Row = Mapping[str, Value]


def length(metres: float, decimals: int = 1) -> Figure:
    """Metres as a cell in kilometres or miles."""
    return Figure(round(metres / distance_unit().metres, 3), "#,##0." + "0" * decimals)


def span(seconds: int) -> Figure:
    """Seconds as a cell in hours and minutes."""
    return Figure(_whole_minutes(seconds) / DAY_S, "[h]:mm")


def price(cents: int | None) -> Figure | None:
    """Cents as a cell of money, shown with any currency."""
    unit = f' "{currency}"' if (currency := currency_shown()) else ""
    return None if cents is None else Figure(cents / 100, f"#,##0.00{unit}")


def moment(seconds: int | None) -> TimeOfDay | None:
    """Seconds after midnight as a cell with a time of day."""
    return None if seconds is None else TimeOfDay(seconds)


class Book:
    """A workbook that is being written in memory."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        self.workbook = Workbook(self._file, {"in_memory": True})
        # With no date of its own, the same plan gives the same bytes.
        self.workbook.set_properties({"title": "Shared truck routes", "created": datetime(1980, 1, 1)})
        self._formats: dict[tuple[Style, str | None], Format] = {}

    def add_sheet(self, name: str) -> "Sheet":
        """Adds an empty sheet, set up for printing."""
        return Sheet(self, name)

    def format(self, style: Style, number_format: str | None = None) -> Format:
        """The cell format of a style.

        Without a number format it is for text, which stays text when edited.
        """
        if (key := (style, number_format)) not in self._formats:
            kind = (
                {"num_format": number_format}
                if number_format
                else {"quote_prefix": True, "align": "left", "indent": 1}
            )
            self._formats[key] = self.workbook.add_format(kind | dict(style))
        return self._formats[key]

    def finished(self) -> bytes:
        """Closes the workbook, and returns its bytes."""
        self.workbook.close()
        return self._file.getvalue()


class Sheet:
    """One sheet of a workbook, to be filled with `data` or a `report`."""

    def __init__(self, book: Book, name: str) -> None:
        self._book, self.cells = book, book.workbook.add_worksheet(name)
        self.cells.set_landscape()
        self.cells.fit_to_pages(1, 0)
        self.cells.set_margins(0.4, 0.4, 0.5, 0.7)
        self.cells.set_footer("&L&A&RPage &P of &N")

    def data(self, header: Sequence[str], rows: Sequence[Sequence[Value]], last_printed: str) -> None:
        """Writes a table to sort, filter and read back: a header in the first row, then only records.

        The columns after the one headed `last_printed` are not printed.
        """
        self._write_table(0, header, rows, ())
        # With room for the filter's button.
        self._set_widths([len(name) + 4 for name in header], rows)
        self.cells.autofilter(0, 0, len(rows), len(header) - 1)
        self.cells.print_area(0, 0, len(rows), header.index(last_printed))

    def report(
        self,
        title: str,
        above: Sequence[str | None],
        rows: Sequence[Row],
        totals: Sequence[Row] = (),
        below: Sequence[str] = (),
    ) -> None:
        """Writes a table to read and print, under a title and between the lines `above` and `below`.

        Each row has its cells by header. `totals` are further rows, in bold. An empty column is left out.
        """
        records = [*rows, *totals]
        names = dict.fromkeys(name for record in records for name in record)
        header = [name for name in names if any(record.get(name) not in (None, "") for record in records)]
        table = [[record.get(name) for name in header] for record in records]
        widths = self._set_widths([max(map(len, name.split())) + PADDING for name in header], table)
        self._write(0, 0, title, TITLE)
        top = self._write_lines(1, [line for line in above if line], widths) + 1
        self._write_table(top, header, table[: len(rows)], BODY)
        for row, values in enumerate(table[len(rows) :], start=top + len(rows) + 1):
            self._write_row(row, values, TOTAL)
        self._fit_height(top, header, widths)
        for row, cells in enumerate(table, start=top + 1):
            self._fit_height(row, cells, widths)
        self._write_lines(top + len(table) + 2, below, widths)
        self.cells.hide_gridlines(2)

    def _write_table(
        self, top: int, header: Sequence[str], rows: Sequence[Sequence[Value]], style: Style
    ) -> None:
        """Writes a header in row `top` and the rows under it. The header stays in view, and on each page."""
        for column, name in enumerate(header):
            words = any(_text(row[column]) for row in rows)
            self._write(top, column, name, (*HEADER, *(() if words else RIGHT)))
        for row, values in enumerate(rows, start=top + 1):
            self._write_row(row, values, style)
        self.cells.repeat_rows(top)
        self.cells.freeze_panes(top + 1, 0)

    def _write_row(self, row: int, values: Sequence[Value], style: Style) -> None:
        for column, value in enumerate(values):
            if style or value not in (None, ""):
                self._write(row, column, value, style)

    def _write_lines(self, top: int, lines: Sequence[str], widths: list[int]) -> int:
        """Writes lines of text across the table, and returns the row after them."""
        widths = widths + [NARROWEST] * ((SHORTEST_LINE - sum(widths)) // NARROWEST)
        for row, line in enumerate(lines, start=top):
            self.cells.merge_range(row, 0, row, len(widths) - 1, "", self._book.format(NOTE))
            self._write(row, 0, line, NOTE)
            self._fit_height(row, [line], [sum(widths)])
        return top + len(lines)

    def _fit_height(self, row: int, values: Sequence[Value], widths: Sequence[int]) -> None:
        """Sets a row's height for its text.

        Other programs do not fit the height on opening, and Excel does not where cells are merged.
        """
        texts = ((_text(value), width - PADDING) for value, width in zip(values, widths, strict=True))
        lines = max(_line_count(text, width) for text, width in texts)
        self.cells.set_row(row, min(TALLEST_POINTS, LINE_POINTS * lines + 2))

    def _set_widths(self, least: Sequence[int], rows: Sequence[Sequence[Value]]) -> list[int]:
        """Sets each column's width for its cells, and returns the widths."""
        widths = []
        for column, width in enumerate(least):
            longest = max(map(_width_in_characters, {row[column] for row in rows}), default=0)
            widths.append(max(NARROWEST, width, min(WIDEST, longest + PADDING)))
            self.cells.set_column(column, column, widths[-1])
        return widths

    def _write(self, row: int, column: int, value: Value, style: Style) -> None:
        """Writes one cell as its type asks: a number, time, link, blank or text."""
        if isinstance(value, TimeOfDay):
            value = _time(value.seconds)
        if isinstance(value, Figure):
            self.cells.write_number(row, column, value.value, self._book.format(style, value.shown_as))
        elif isinstance(value, SheetLink):
            link = self._book.format((*style, ("underline", 1), ("font_color", "#1d4e89")))
            self.cells.write_url(
                row, column, f"internal:{quote_sheetname(value.sheet)}!A1", link, value.sheet
            )
        elif value is None or value == "":
            self.cells.write_blank(row, column, None, self._book.format(style, "General"))
        elif isinstance(value, str):
            # A file name that is not valid Unicode can name a company.
            text = value.encode(errors="replace").decode()
            self.cells.write_string(row, column, text, self._book.format(style))
        else:
            self.cells.write_number(row, column, float(value), self._book.format(style, "General"))


def _whole_minutes(seconds: int) -> int:
    """The seconds, rounded to a multiple of 60. Excel would round down, unlike the plan's other files."""
    return (seconds + 30) // 60 * 60


def _time(seconds: int) -> Figure | str:
    """A time of day as a cell, marked if it lies on a later day."""
    if seconds < 0:
        # Excel has no negative times.
        return clock(seconds)
    days_later = clock(seconds)[len("00:00") :]
    return Figure(_whole_minutes(seconds) / DAY_S, f'hh:mm"{days_later}"' if days_later else "hh:mm")


def _text(value: Value) -> str:
    """A cell's text; empty for a number or a time."""
    if isinstance(value, SheetLink):
        return value.sheet
    return value if isinstance(value, str) and not isinstance(value, TimeOfDay) else ""


def _width_in_characters(value: Value) -> int:
    """How wide a cell's longest line is."""
    if isinstance(value, Figure):
        return len(f"{value.value:,.2f}") + len(value.shown_as.partition('"')[2])
    return max(map(len, (_text(value) or str(value or "")).split("\n")))


def _line_count(text: str, width: int) -> int:
    return sum(len(textwrap.wrap(line, width)) if len(line) > width else 1 for line in text.split("\n"))
