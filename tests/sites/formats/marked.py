"""Saves a sheet with error cells and number formats in each kind of workbook."""

from struct import pack
from typing import NamedTuple
from xml.sax.saxutils import escape

import xlwt

from tests.sites.formats import saving

ERROR_CODES = {"#NULL!": 0, "#DIV/0!": 7, "#VALUE!": 15, "#REF!": 23, "#NAME?": 29, "#NUM!": 36, "#N/A": 42}


class Padded(NamedTuple):
    number: float
    digits: int

    @property
    def code(self):
        return "0" * self.digits


def xlsx(rows):
    def formatted(book):
        for cells, values in zip(book["Sites"].iter_rows(), rows, strict=True):
            for cell, value in zip(cells, values, strict=False):
                if isinstance(value, Padded):
                    cell.number_format = value.code

    plain = [[value.number if isinstance(value, Padded) else value for value in row] for row in rows]
    return saving.xlsx({"Notes": [["None"]], "Sites": plain}, formatted)


def xls(rows):
    book = xlwt.Workbook()
    book.add_sheet("Notes").write(0, 0, "None")
    sheet = book.add_sheet("Sites")
    styles = [xlwt.easyxf(num_format_str="0" * digits) for digits in range(9)]
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            if isinstance(value, Padded):
                sheet.write(row, column, value.number, styles[value.digits])
            elif value in ERROR_CODES:
                sheet.row(row).set_cell_error(column, ERROR_CODES[value])
            else:
                sheet.write(row, column, value)
    return saving.saved(book)


def ods_of(table, styles=""):
    spaces = {name: name for name in ("office", "table", "style", "text")} | {"number": "datastyle"}
    declared = " ".join(
        f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{v}:1.0"' for k, v in spaces.items()
    )
    content = (
        f'<office:document-content {declared} xmlns:calcext="urn:org:documentfoundation:names:experimental:'
        f'calc:xmlns:calcext:1.0"><office:automatic-styles>{styles}</office:automatic-styles><office:body>'
        f'<office:spreadsheet><table:table table:name="Sites">{table}</table:table></office:spreadsheet>'
        "</office:body></office:document-content>"
    )
    return saving.zipped(saving.unzipped(saving.ods({"Sites": [["x"]]})) | {"content.xml": content})


def ods_style(digits):
    return (
        f'<number:number-style style:name="N{digits}"><number:number number:decimal-places="0" '
        f'number:min-integer-digits="{digits}"/></number:number-style>'
        f'<style:style style:name="ce{digits}" style:family="table-cell" style:data-style-name="N{digits}"/>'
    )


def ods_cell(value):
    if isinstance(value, Padded):
        about = f'table:style-name="ce{value.digits}" office:value-type="float" office:value="{value.number}"'
        value = f"{value.number:0{value.digits}.0f}"
    elif value in ERROR_CODES:
        about = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    elif isinstance(value, str):
        about = 'office:value-type="string"'
    else:
        about = f'office:value-type="float" office:value="{value}"'
    return ods_shown(value, about)


def ods_shown(text, about):
    return f"<table:table-cell {about}><text:p>{escape(str(text))}</text:p></table:table-cell>"


def ods_row(cells, about=""):
    return f"<table:table-row {about}>{''.join(cells)}</table:table-row>"


def ods(rows):
    return ods_of("".join(ods_row(map(ods_cell, row)) for row in rows), "".join(map(ods_style, range(2, 9))))


def _record(kind, body=b""):
    def short(number):
        return bytes([number] if number < 128 else [number & 127 | 128, number >> 7])

    return short(kind) + short(len(body)) + body


def _wide(text):
    return pack("<I", len(text)) + text.encode("utf-16-le")


def _xlsb_cell(column, value):
    if isinstance(value, Padded):
        return _record(5, pack("<IId", column, value.digits, value.number))
    if value in ERROR_CODES:
        # As the result of a formula, which is the error itself.
        code = ERROR_CODES[value]
        return _record(11, pack("<IIBHIBBI", column, 0, code, 0, 2, 0x1C, code, 0))
    if isinstance(value, str):
        return _record(6, pack("<II", column, 0) + _wide(value))
    return _record(5, pack("<IId", column, 0, value))


def xlsb(rows):
    """No library writes this kind. Cell style n pads to n digits."""

    def listed(begin, records):
        return _record(begin, pack("<I", len(records))) + b"".join(records) + _record(begin + 1)

    def style(format_id):
        return _record(47, pack("<HH12x", 0, format_id))

    formats = [_record(44, pack("<H", 164 + digits) + _wide("0" * digits)) for digits in range(1, 9)]
    styles = (
        listed(615, formats) + listed(626, [style(0)]) + listed(617, [*map(style, [0, *range(165, 173)])])
    )
    cells = b"".join(
        _record(0, pack("<I13x", number)) + b"".join(map(_xlsb_cell, range(len(row)), row))
        for number, row in enumerate(rows)
    )
    size = _record(148, pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
    sheets = _record(143) + _record(156, pack("<II", 0, 1) + _wide("rId1") + _wide("Sites")) + _record(144)

    def link(kind, target):
        schemas = "http://schemas.openxmlformats.org"
        return (
            f'<Relationships xmlns="{schemas}/package/2006/relationships"><Relationship Id="rId1" '
            f'Type="{schemas}/officeDocument/2006/relationships/{kind}" Target="{target}"/></Relationships>'
        )

    return saving.zipped(
        {
            "_rels/.rels": link("officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": _record(131) + sheets + _record(132),
            "xl/_rels/workbook.bin.rels": link("worksheet", "worksheets/sheet1.bin"),
            "xl/styles.bin": _record(278) + styles + _record(279),
            "xl/worksheets/sheet1.bin": _record(129)
            + size
            + _record(145)
            + cells
            + _record(146)
            + _record(130),
        }
    )
