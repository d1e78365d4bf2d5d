"""Delimited text as people save it. What the file marks is detected; nothing else is guessed."""

from __future__ import annotations

import re
import warnings

from .._checks import Floats
from .columns import Columns, folded, listed, positions
from .headers import check_not_a_header, check_not_half_names, first_data_row
from .lines import Row, decode, find_delimiter, is_blank, is_comment, records, split
from .margins import make_rectangular, margin, trimmed, without_total
from .values import convert, damage, find_decimal, is_number, is_value
from .variables import Warn

MAX_TEXT_BYTES = 2**28


def parse_text(
    raw: bytes | str,
    delimiter: str | None,
    decimal: str | None,
    skip: int | None,
    columns: Columns | None = None,
    warn: Warn = warnings.warn,
) -> Floats:
    """The (rows, columns) matrix in a text file. Errors name the line, counted from 1."""
    lines = records(raw if isinstance(raw, str) else decode(raw))
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0]):  # Excel's marker
        delimiter, lines[0] = delimiter or declared[1], ""
    filled = [
        (number, text)
        for number, text in list(enumerate(lines, start=1))[skip or 0 :]
        if not is_blank(text) and not is_comment(text)
    ]
    if not filled:
        raise ValueError("the file holds no numbers")
    stated = delimiter is not None or decimal is not None
    delimiter = delimiter or find_delimiter([text for _, text in filled], decimal)
    rows = [split(number, text, delimiter) for number, text in filled]

    wanted = {folded(column) for column in columns or () if isinstance(column, str)}
    start = 0 if skip is not None else first_data_row(rows, wanted)
    header, rows = rows[start - 1] if start else None, rows[start:]
    make_rectangular(header, rows)
    width = len(rows[0].fields)
    left = margin(header, rows, delimiter, skip is not None, None if columns else warn)
    names = _names(lines[: rows[0].line - 1], delimiter, left, width, wanted)
    kept = list(range(width - left)) if columns is None else positions(columns, names, width - left)

    headed = skip is not None or bool(header and names)
    table = [(row.line, [row.fields[left + k] for k in kept]) for row in rows]
    try:
        decimal = decimal or find_decimal(table, delimiter)
        matrix = convert(table, decimal, [left + k + 1 for k in kept])
    except ValueError as error:
        raise ValueError(f"{error}{_way_out(table, kept, names, headed)}") from None
    if delimiter == "," and not stated:
        _check_not_decimal_commas(header, rows, left)
    if not headed:
        check_not_a_header(rows, warn)
        check_not_half_names(rows, [left + k for k in kept])
    above = skip or (header.line if header else 0)
    _warn_of_skipped_rows(lines, above, rows, delimiter, warn)
    return without_total(matrix, rows[-1], warn)


def _names(above: list[str], delimiter: str, left: int, width: int, wanted: set[str]) -> list[str]:
    """The columns' names, from a line above the data: a header, a skipped line or a comment.

    Where there are several, such as names and then units, it is the nearest with those wanted.
    """
    found = []
    for text in reversed(above[-50:]):
        if is_comment(text):
            text = text.lstrip("#% ")
        fields = [] if is_blank(text) else trimmed(split(0, text, delimiter).fields)
        if len(fields) in (width, width - left) and sum(map(bool, fields)) >= min(width - left, 2):
            found.append(fields[left - width :])
    return max(found, key=lambda names: len(wanted & set(map(folded, names))), default=[])


def _way_out(
    table: list[tuple[int, list[str]]], kept: list[int], names: list[str], headed: bool
) -> str:
    """What to pass, if the fault lies in the first row alone, or in columns of labels or gaps."""
    rows = [fields for _, fields in table[:1000]]
    if not headed and len(rows) > 1 and all(is_number(f) for row in rows[1:] for f in row):
        hopeless = all(map(is_value, rows[0])) or any(map(damage, rows[0]))
        return "" if hopeless else f". If that line is a header, pass skip_lines={table[0][0]}"
    numeric = [
        k
        for place, k in enumerate(kept)
        if 2 * sum(is_number(row[place]) for row in rows) > len(rows)
    ]
    if not 0 < len(numeric) < len(kept):
        return ""
    picked = listed([names[k] for k in numeric] if names else numeric)
    if len(numeric) > 8 and numeric == list(range(numeric[0], numeric[-1] + 1)):
        picked = f"range({numeric[0]}, {numeric[-1] + 1})"
    return f". To read only the numeric columns, pass columns={picked} (names, or numbers from 0)"


def _check_not_decimal_commas(header: Row | None, rows: list[Row], left: int) -> None:
    """ "1,5" is two integers or one decimal. A header with a name for each field settles it."""
    width, text = len(rows[0].fields) - left, rows[0].text
    names = sum(map(bool, header.fields)) if header else 0
    if width % 2 or names >= width or ", " in text or '"' in text:
        return
    pair = re.compile(r"[-+]?[0-9]+,[0-9]+([eE][-+]?[0-9]+)?")
    pairs = (",".join(row.fields[k : k + 2]) for row in rows for k in range(left, left + width, 2))
    padded = any(re.match(r"0[0-9]|-0$", field) for row in rows for field in row.fields[left:])
    if (width == 2 or 2 * names == width or padded) and all(map(pair.fullmatch, pairs)):
        raise ValueError(
            f"line {rows[0].line} is ambiguous: the commas in {text[:40]!r} may separate values or "
            'mark decimals; pass delimiter="," or decimal=","'
        )


def _warn_of_skipped_rows(
    lines: list[str], above: int, rows: list[Row], delimiter: str, warn: Warn
) -> None:
    """Lines with the shape of a row that were skipped: all cells empty, or a label like "#3"."""
    width = len(rows[0].fields)
    labelled = not is_value(rows[0].fields[0]) and bool(rows[0].fields[0])
    empty, marked = [], []
    for number, text in enumerate(lines[above:], start=above + 1):
        if text and is_blank(text):
            if '"' in text or text.count(delimiter) == width - 1 > 0 or text.strip():
                empty.append(number)
        elif labelled and is_comment(text):
            fields = split(number, text, delimiter).fields
            if len(fields) >= width and any(map(is_number, fields[1:])):
                marked.append(number)
    for numbers, why in (
        (empty, "every cell is empty, as in a spreadsheet's blank row or a row of missing values"),
        (marked, "a leading # or % marks a comment; if it is part of a label, put that in quotes"),
    ):
        if numbers:
            which = f"line {numbers[0]}" if len(numbers) == 1 else f"lines {listed(numbers)[1:-1]}"
            warn(f"skipped {which}: {why}")
