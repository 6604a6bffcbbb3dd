"""Find the table in a sheet: its header, its units, its rows, and what is not data."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from openpyxl.utils import get_column_letter

from petro_models.readers._cells import (
    Cell,
    Column,
    as_text,
    distinct,
    is_gap,
    is_number,
)
from petro_models.readers._choice import Request
from petro_models.readers._names import is_unit, split_heading
from petro_models.readers._sheets import SEPARATORS, Row, text_rows, workbook_rows
from petro_models.readers._source import (
    LIMITS,
    ReadError,
    Source,
    listed,
    shown,
    within,
)

_HEADER_WITHIN = 300  # rows
_SUMMARY = re.compile(
    r"((arith|geom)\w*\.? )?(mean|average|avg|median|totals?|sum|count|min(imum)?|"
    r"max(imum)?|sd|st(an)?d(ard)?\.? ?(dev\w*)?)( values?)?\W*",
    re.IGNORECASE,
)
_REMARK = re.compile(r"(?i)^(notes?|source|remarks?)\b|[:=]$")
_PROSE = re.compile(r"(?i)^(\*|# )|[:=] |[a-z]{2} \S+ [a-z(]")


@dataclass
class Table:
    """A sheet's columns, and its rows below the header, not yet sorted out."""

    source: Source
    separator: str  # empty for a workbook
    columns: list[Column]
    header: list[list[Cell]]
    body: list[Row]

    def fill(self, numeric: Sequence[Column], needed: Sequence[Column]) -> None:
        """Give each column its cells, from the rows that are data.

        The ``numeric`` columns tell data from notes. A line of text may stop short,
        but not before one of the ``needed`` columns.
        """
        rows = self._data([column.position for column in numeric])
        if not rows:
            raise ReadError("The file has a header, but no rows of numbers below it.")
        width = len(self.columns)
        within("cells", width * len(rows))
        least = width if self.separator == " " else max(c.position for c in needed) + 1
        for number, cells in rows if self.separator else ():
            if len(cells) < least or any(cells[width:]):
                cause = (
                    "it is truncated, or a gap has lost its separator"
                    if len(cells) < least
                    else "look for a separator, or a decimal comma, inside a cell"
                )
                raise ReadError(
                    f"Row {number} has {len(cells)} cells and the header has {width}. "
                    f"The file is ragged: {cause}."
                )
        for row in rows:
            row.cells.extend([""] * (width - len(row.cells)))
        numbers = [row.number for row in rows]
        for column in self.columns:
            column.cells = [row.cells[column.position] for row in rows]
            column.rows = numbers

    def _data(self, numeric: list[int]) -> list[Row]:
        def measured(row: Row) -> list[Cell]:
            return [row.cells[i] for i in numeric if i < len(row.cells)]

        kept, notes, doubtful = [], [], []
        for row in self.body:
            label = _label(row)
            if label and _SUMMARY.fullmatch(label):
                doubtful.append(row)
            elif row.cells in self.header or (
                label[:1] == "#" and not any(map(is_number, measured(row)))
            ):
                notes.append(row)
            else:
                kept.append(row)

        # The foot is whatever follows the last row that is plainly data.
        def plainly_data(row: Row) -> bool:
            numbers = sum(map(is_number, measured(row)))
            return numbers > 1 and not _REMARK.search(_label(row))

        end = len(kept)
        while end and not plainly_data(kept[end - 1]):
            end -= 1
        foot, apart = kept[end:], False
        previous = kept[end - 1].number if end else 0
        del kept[end:]
        for row in foot:
            apart, previous = apart or row.number > previous + 1, row.number
            if not _is_note(row, measured(row), apart):
                kept.append(row)
            else:
                (doubtful if any(map(is_number, measured(row))) else notes).append(row)

        for rows, said, what in (
            (notes, self.source.notes, "notes or repeated headings"),
            (
                doubtful,
                self.source.doubts,
                "summaries or notes, though they hold numbers",
            ),
        ):
            if rows:
                some = ", ".join(f"{r.number} ({shown(_label(r))})" for r in rows[:8])
                more = f" and {len(rows) - 8} more" * (len(rows) > 8)
                said.append(f"Rows left out as {what}: {some}{more}.")
        return kept


def _label(row: Row) -> str:
    """The first thing in a row, if that is text."""
    first = next(cell for cell in row.cells if cell != "")
    return first[:200] if isinstance(first, str) else ""


def _is_note(row: Row, measured: list[Cell], apart: bool) -> bool:
    label, filled = _label(row), [cell for cell in measured if cell != ""]
    if not label or is_number(label) or (filled and any(map(is_gap, filled))):
        return False
    if _REMARK.search(label) or _PROSE.search(label):
        return True
    if any(str(cell)[0].isdigit() for cell in filled):  # perhaps a mistyped number
        return apart and (label.count(" ") > 1 or not any(map(str.isdigit, label)))
    return apart or not filled or filled == [label]


def _header(rows: Iterable[Row], request: Request) -> tuple[int, int]:
    """The most quantities that one row names, and which row that is."""
    best, place, data = (0, False), 0, 0
    for i, row in enumerate(islice(rows, _HEADER_WITHIN)):
        cells = row.cells[: LIMITS["columns"]]
        words = [c for c in cells if isinstance(c, str) and c and not is_number(c)]
        numbers = sum(cell != "" for cell in cells) - len(words)
        named = {request.quantity(word) for word in set(words)} - {None}
        if (score := (len(named), not numbers)) > best:
            best, place, data = score, i, 0
        data += numbers > 1
        if best[0] > 1 and data > 20:
            break
    return best[0], place


def _best_separator(text: str, request: Request) -> str:
    start = text[:500_000]
    present = [mark for mark in SEPARATORS[:-1] if mark in start]

    def score(separator: str) -> tuple[int, int, int]:
        rows: list[Row] = []
        with suppress(ReadError):  # raised again later, if this separator is right
            rows.extend(islice(text_rows(start, separator), _HEADER_WITHIN))
        named, place = _header(rows, request)
        widths = [len(row.cells) for row in rows[place:]] or [0]
        return named, widths.count(widths[0]) * (widths[0] > 1), widths[0]

    scores = {separator: score(separator) for separator in present or [","]}
    best = max(scores, key=scores.__getitem__)
    return " " if scores[best][2] < 2 and score(" ")[0] > 1 else best


def _pick_sheet(source: Source, sheet: str | int | None, request: Request) -> list[Row]:
    sheets = workbook_rows(source.data)
    if sheet is None:
        named = {
            name: _header(rows, request)[0] for name, rows in sheets.items() if rows
        }
        if not named:
            raise ReadError("The workbook is empty.")
        with_data = [
            name
            for name in named
            if named[name] > 1
            and any(sum(map(is_number, row.cells)) > 1 for row in sheets[name])
        ] or [max(named, key=named.__getitem__)]
        if len(with_data) > 1:
            raise ReadError(
                f"Several sheets hold data: {listed(with_data)}. Choose one, as in "
                f"sheet={with_data[0]!r}."
            )
        sheet = with_data[0]
        if others := [name for name in named if name != sheet]:
            source.notes.append(f"Read sheet {shown(sheet)}, and not {listed(others)}.")
    elif isinstance(sheet, int) and 0 <= sheet < len(sheets):
        sheet = list(sheets)[sheet]
    if not sheets.get(str(sheet)):
        raise ReadError(f"sheet={sheet!r} is empty, or is not among {listed(sheets)}.")
    return sheets[str(sheet)]


def find_table(
    source: Source, text: str | None, sheet: str | int | None, request: Request
) -> Table:
    """The table in some delimited ``text`` or, if that is None, in a workbook."""
    if text is None:
        separator, rows = "", _pick_sheet(source, sheet, request)
    elif sheet is not None:
        raise ReadError(f"sheet={sheet!r} was given, but the file is not a workbook.")
    else:
        separator = _best_separator(text, request)
        if separator != " ":
            within("cells", text.count(separator))
        if not (rows := list(text_rows(text, separator))):
            raise ReadError("The file is empty.")

    place = _header(rows, request)[1]
    header, body = [rows[place].cells], rows[place + 1 :]
    if place:
        source.notes.append(
            f"The header is row {rows[place].number}. What is above it was not read."
        )
    units = body[0].cells if body and _is_units(body[0].cells) else []
    if units:
        header.append(body.pop(0).cells)
    within("columns", len(header[0]))

    headings = [" ".join(as_text(cell).split()) for cell in header[0]]
    headings[0] = re.sub(r"^# +(?=\w)|^#(?=(?i:dep))", "", headings[0])
    names = distinct(
        heading or f"column {get_column_letter(i + 1)}"
        for i, heading in enumerate(headings)
    )
    columns = []
    for i, (heading, name) in enumerate(zip(headings, names, strict=True)):
        unit = split_heading(heading)[1]
        below = as_text(units[i]).strip("()[]") if i < len(units) else ""
        if not is_gap(below) and not is_unit(unit):
            unit = below
        columns.append(Column(heading, name, unit, i))
    return Table(source, separator, columns, header, body)


def _is_units(cells: list[Cell]) -> bool:
    texts = [str(cell) for cell in cells if not is_gap(cell)]
    if any(is_number(cell) for cell in cells):
        return False
    return (
        not texts
        or any(map(is_unit, texts))
        or all(text[0] in "([" for text in texts)
        or texts[0].casefold() in ("unit", "units")
    )
