"""Delimited text and workbooks, as numbered rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import repeat
from typing import Any, NamedTuple

import openpyxl

from petro_models.readers._cells import Cell
from petro_models.readers._source import ReadError, within

SEPARATORS = (",", ";", "\t", "|", " ")
_UNSAVED_FORMULA = re.compile(rb"(?:</f>|<f [^<>]*/>)\s*(?:<v\s*/>|<v></v>|</c>)")
_INVISIBLE = " \t\n\xa0\u202f\u200b\ufeff"


class Row(NamedTuple):
    """A row that is not empty, numbered as a spreadsheet would show it."""

    number: int
    cells: list[Cell]


def text_rows(text: str, separator: str) -> Iterator[Row]:
    """The rows of delimited text."""
    lines: Any = io.StringIO(text)
    if separator == " ":
        lines = (line.strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = line = 0
    try:
        for number, cells in enumerate(reader, 1):
            if reader.line_num > line + 1 and _swallows_rows(cells, separator):
                raise csv.Error
            line = reader.line_num
            tidy: list[Cell] = [cell.strip(_INVISIBLE) for cell in cells]
            if any(tidy):
                yield Row(number, tidy)
    except csv.Error:
        raise ReadError(
            f"Line {line + 1} opens a quotation mark that it does not close, or holds "
            "a cell too long to be data."
        ) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds what look like rows of the table."""
    later = (line for cell in cells for line in cell.split("\n")[1:])
    numeric = re.compile(r"\s*-?[0-9][0-9.,]*\s*%?\s*")
    return any(
        len(parts := line.split(separator)) >= max(len(cells), 2)
        and any(map(numeric.fullmatch, parts))
        for line in later
    )


def workbook_rows(data: bytes) -> dict[str, list[Row]]:
    """The rows of each sheet of an xlsx workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            within("unpacked_bytes", sum(p.file_size for p in archive.infolist()))
            warnings.simplefilter("ignore")  # of styles and charts, which are not read
            parts = (n for n in archive.namelist() if "worksheets/" in n)
            unsaved = any(_UNSAVED_FORMULA.search(archive.read(n)) for n in parts)
            return _read_sheets(data, unsaved)
    except ReadError:
        raise
    except Exception as error:  # openpyxl has no one error for a bad file
        raise ReadError(
            "The file is not an xlsx workbook, or is damaged or truncated. Save it "
            "again as xlsx or CSV."
        ) from error


def _read_sheets(data: bytes, unsaved: bool) -> dict[str, list[Row]]:
    def sheets(values: bool) -> Iterator[Any]:
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=values
        )
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # the size that a sheet declares is often wrong
            yield sheet

    found: dict[str, list[Row]] = {}
    formulas, row_count, cell_count = sheets(values=False), 0, 0
    for sheet in sheets(values=True):
        rows = found[sheet.title] = []
        typed = next(formulas).values if unsaved else repeat(None)
        for number, (row, raw) in enumerate(zip(sheet.rows, typed, strict=False), 1):
            within("rows", row_count := row_count + 1)
            within("cells", cell_count := cell_count + len(row))
            cells = list(map(_cell, row, raw or repeat(None)))
            while cells and cells[-1] == "":
                cells.pop()
            if cells:
                within("columns", len(cells))
                rows.append(Row(number, cells))
    return found


def _cell(cell: Any, formula: Any) -> Cell:
    value = cell.value
    if value is None:
        return "" if formula is None or cell.data_type == "str" else str(formula)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip(_INVISIBLE)
    style = cell.number_format
    if "%" in style and "%" in re.sub(r'"[^"]*"|\\.', "", style):
        return f"{value * 100:.14e}%"  # stored as 0.25, and shown as 25%
    return float(value)
