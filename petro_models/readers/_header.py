"""Find the table in a file: its sheet or separator, its headings and its units."""

import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice, zip_longest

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
from petro_models.readers._names import is_unit, same_unit, split_heading
from petro_models.readers._sheets import SEPARATORS, Row, text_rows, workbook_rows
from petro_models.readers._source import (
    LIMITS,
    ReadError,
    Source,
    listed,
    shown,
    within,
)
from petro_models.readers._table import Table

_HEADER_WITHIN = 300  # rows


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

    first, end = _heading_rows(rows, request)
    header, units = rows[first:end], None
    headings = _joined(header)
    if end < len(rows) and _is_units(rows[end].cells):
        units, end = rows[end], end + 1
    elif first and _only_units(rows[first - 1].cells):
        units, first = rows[first - 1], first - 1
    if first:
        source.notes.append(
            f"The header is row {rows[first].number}. What is above it was not read."
        )
    if units:
        source.notes.append(f"Row {units.number} was read as units.")
    columns = _columns(headings, units.cells if units else [])
    repeated = [row.cells for row in rows[first:end]]
    return Table(source, separator, columns, repeated, rows[end:])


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


def _joined(rows: list[Row]) -> list[str]:
    """Each column's heading, read down these rows."""
    within("columns", max(len(row.cells) for row in rows))
    stacks = zip_longest(*(row.cells for row in rows), fillvalue="")
    return [" ".join(" ".join(map(as_text, stack)).split()) for stack in stacks]


def _heading_rows(rows: list[Row], request: Request) -> tuple[int, int]:
    """The slice of rows that names most, as "Formation" over "Factor" takes two."""
    place = _header(rows, request)[1]

    def filled(i: int) -> int:
        return sum(cell != "" for cell in rows[i].cells)

    def continues(i: int) -> bool:
        if not 0 <= i < len(rows) or rows[i].number - rows[place].number != i - place:
            return False
        is_title = i < place and filled(i) < max(2, filled(place) / 2)
        return not (is_title or any(map(is_number, rows[i].cells)))

    def named(span: tuple[int, int]) -> int:
        return len(set(map(request.quantity, _joined(rows[slice(*span)]))) - {None})

    spans = [
        (first, first + size)
        for size in (1, 2, 3)
        for first in range(place, place - size, -1)
        if all(i == place or continues(i) for i in range(first, first + size))
    ]
    return max(spans, key=named)


def _columns(headings: list[str], units: list[Cell]) -> list[Column]:
    below = [as_text(cell).strip("()[]") for cell in units]
    while below and is_gap(below[-1]):
        below.pop()
    within("columns", len(below))
    headings = headings + [""] * (len(below) - len(headings))
    below += [""] * (len(headings) - len(below))
    headings[0] = re.sub(r"^# +(?=\w)|^#(?=(?i:dep))", "", headings[0])
    for i in range(1, len(headings)):  # a merged heading spans the columns below it
        if not (headings[i] or is_gap(below[i]) or is_gap(below[i - 1])):
            headings[i] = headings[i - 1]
    names = distinct(
        heading or f"column {get_column_letter(i + 1)}"
        for i, heading in enumerate(headings)
    )
    return [
        Column(heading, names[i], _unit(split_heading(heading)[1], below[i]), i)
        for i, heading in enumerate(headings)
    ]


def _unit(in_heading: str, below: str) -> str:
    """A column's unit. Two that disagree make one that no reader will accept."""
    if not is_unit(in_heading):
        return in_heading if is_gap(below) else below
    if is_unit(below) and not is_gap(below) and not same_unit(in_heading, below):
        return f"{in_heading} or {below}"
    return in_heading


def _only_units(cells: list[Cell]) -> bool:
    texts = [str(cell) for cell in cells if not is_gap(cell)]
    return len(cells) > 1 and bool(texts) and all(map(is_unit, texts))


def _is_units(cells: list[Cell]) -> bool:
    texts = [str(cell) for cell in cells if not is_gap(cell)]
    if any(is_number(cell) for cell in cells):
        return False
    return (
        not texts
        or any(is_unit(text) or text.endswith(" %") for text in texts)
        or all(text[0] in "([" for text in texts)
        or texts[0].casefold() in ("unit", "units")
    )
