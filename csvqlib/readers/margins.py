"""The width of a text table, and what is at its edges: row labels, empty columns and totals."""

from __future__ import annotations

import re

import numpy as np

from .._checks import Floats
from .headers import counts, is_word
from .lines import Row
from .values import damage, is_number
from .variables import Warn

_SUMMARY = re.compile(r"((grand )?totals?|sum|summe|gesamt|mean|average|all):?", re.IGNORECASE)


def trimmed(fields: list[str]) -> list[str]:
    """The fields without the empty ones that trailing delimiters leave."""
    end = len(fields)
    while end and not fields[end - 1]:
        end -= 1
    return fields[:end]


def _names_each(header: Row | None, row: Row) -> list[str]:
    """The header's fields, if it has one for each of the row's and is more than a padded title."""
    if header and len(header.fields) == len(row.fields) and sum(map(bool, header.fields)) > 1:
        return header.fields
    return []


def make_rectangular(header: Row | None, rows: list[Row]) -> None:
    """Cut the rows to one width. An empty column at the edge only goes if it has no name."""
    first = rows[0]
    widest = max(len(trimmed(row.fields)) for row in rows)
    width = max(min(widest, len(first.fields)), len(trimmed(_names_each(header, first))))
    for row in rows:
        if len(row.fields) < width or any(row.fields[width:]):
            for other in (first, row):
                if cause := next(filter(None, map(damage, other.fields)), None):
                    raise ValueError(f"line {other.line}: {cause}")
            count = len(trimmed(row.fields))
            way = f"; if it is a title, pass skip_lines={first.line}" if row is rows[1] else ""
            raise ValueError(
                f"the rows are ragged: line {row.line} has {count} values, "
                f"but line {first.line} has {width}{way}"
            )
        del row.fields[width:]


def margin(
    header: Row | None, rows: list[Row], delimiter: str, stated: bool, warn: Warn | None
) -> int:
    """How many columns on the left are empty, or are the row labels that pandas and R write.

    ``stated`` says that the user gave the data's first line, which makes labels data.
    With no ``warn``, the user has picked the columns, and one that is in doubt stays.
    """
    width = len(rows[0].fields)
    names = _names_each(header, rows[0])
    empty = 0
    while empty < width - 1 and not any(names[empty : empty + 1]):
        if any(row.fields[empty] for row in rows):
            break
        empty += 1
    if empty or width == 1:
        return empty

    first = [row.fields[0] for row in rows]
    counted = counts(first)
    words = all(map(is_word, first))
    whole = all(field.isdecimal() for field in first) and len(set(first)) == len(first)
    # R quotes its row names and not its numbers. Others quote a number only for a comma in it.
    quoted = all(re.match(r'\s*"', row.text) and row.text.count('"') < 2 * width for row in rows)
    quoted = quoted and not any(is_number(field) and delimiter in field for field in first)
    fractions = any("." in field or "," in field for row in rows[:50] for field in row.fields[1:])
    top = trimmed(header.fields) if header else []

    if header and len(top) == width and not top[0]:
        if counted or quoted or not any(map(is_number, first)):
            return 1
        if warn:
            raise ValueError(_doubt(header, "the first column has no name", width))
    elif header and len(top) == width - 1 and all(top) and not _is_prose(header, rows, delimiter):
        several = width > 2
        marked = all(re.fullmatch(r"V[0-9]+", name) for name in top) or (
            several and header.text.count('"') == 2 * len(top) and '"' not in rows[0].text
        )
        plain = several and counted and len(rows) > (1 if fractions or delimiter != " " else 2)
        if quoted or words or plain or (marked and whole):
            return 1
        if warn and whole and (several or (counted and len(rows) > 1)):
            doubt = _doubt(header, "it has one name fewer than there are columns", width)
            if several and (delimiter != " " or (fractions and len(rows) > 2)):
                raise ValueError(doubt)
            warn(f"{doubt}, as was done")  # any title of the right length looks like this
            return 0
    if top[:1] == ["Unnamed: 0"] or len(top) != width:
        if quoted and counted and not stated:
            return 1
        if warn and ((quoted and whole) or (counted and len(rows) > (2 if fractions else 9))):
            warn(
                f"the first column was kept, but may only number the rows; pass "
                f"columns=range(1, {width}) to leave it out, or columns=range({width}) to confirm"
            )
    return 0


def without_total(matrix: Floats, last: Row, warn: Warn) -> Floats:
    """Drop a last row that is labelled as the total or the mean of the others, and is."""
    label = next((field for field in last.fields if _SUMMARY.fullmatch(field)), None)
    if label is None or len(matrix) < 3:
        return matrix
    sums = matrix[:-1].sum(axis=0)
    if any(np.allclose(matrix[-1], sums / n, rtol=1e-3, atol=0) for n in (1, len(matrix) - 1)):
        warn(f"skipped line {last.line}, {label!r}, which sums up the rows above it")
        return matrix[:-1]
    warn(f"line {last.line} was kept, but {label!r} suggests a summary; if it is one, delete it")
    return matrix


def _is_prose(header: Row, rows: list[Row], delimiter: str) -> bool:
    """A title puts a space after its commas, where the rows have none."""
    spaced = delimiter + " "
    return delimiter != " " and spaced in header.text and spaced not in rows[0].text


def _doubt(header: Row, cause: str, width: int) -> str:
    return (
        f"line {header.line} is ambiguous: {cause}, so that the rows may start with labels; pass "
        f"columns=range(1, {width}) to leave those out, or columns=range({width}) to keep them"
    )
