"""Where the titles and headers of a text file end, and its data starts."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .columns import folded
from .lines import Row
from .values import is_value
from .variables import Warn

_LIKE_A_NUMBER = re.compile(r"[-+(\[]*[.,]?[0-9]|\*\*+(?![A-Za-z*])")
_DATE_OR_TIME = re.compile(
    r"([0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}|[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{4}"
    r"|[0-9]{2}[-/.][0-9]{2}[-/.][0-9]{2})(T.*)?|[0-9]{1,2}:[0-9]{2}.*"
)


def counts(fields: Sequence[str], bases: Sequence[int] = (0, 1)) -> bool:
    """Whether the fields are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(f == str(k) for k, f in enumerate(fields, base)) for base in bases)


def is_word(field: str) -> bool:
    """Whether the field is a label or a date, and neither a value nor one gone wrong."""
    numeric = is_value(field) or _LIKE_A_NUMBER.match(field)
    label = _DATE_OR_TIME.match(field) or re.fullmatch(r"\[[0-9]+,\]", field)  # as R prints rows
    return bool((field and not numeric) or label)


def first_data_row(rows: list[Row], names: set[str]) -> int:
    """Skip titles and headers, but never a row of data that has a fault in it.

    A row that has all the ``names`` is a header, even if they are numbers.
    """
    last = rows[-1]
    width = sum(map(bool, last.fields))
    numeric = [k for k, field in enumerate(last.fields) if is_value(field)]
    labelled = 0 < len(numeric) < width
    named = False
    for position, row in enumerate(rows):
        if names and names <= set(map(folded, row.fields)) and row is not last:
            names, named = set(), True
            continue
        if set(row.text) == {"*"} and row is not last and is_word(rows[position + 1].fields[0]):
            continue  # a rule above a title or a header, and not an overflow
        filled = [field for field in row.fields if field]
        values = sum(map(is_value, filled))
        if labelled and len(row.fields) == len(last.fields):
            # Labels and remarks may be blank, so judge by the columns that hold numbers.
            cells = [row.fields[k] for k in numeric]
            if not _numbers_columns(row, rows) and (
                any(map(is_value, cells)) or (named and not any(cells)) or _damaged(row, last)
            ):
                return position
            named |= all(cells)
            continue
        # "1.5x" or "2+3j" is a value gone wrong; "1st" or "2024-01-31 run" may be a name.
        spoilt = len(filled) == width and all(map(_LIKE_A_NUMBER.match, filled))
        words = not values and not spoilt
        title = bool(filled) and not is_value(filled[0]) and 2 * values <= len(filled) != width
        if not _numbers_columns(row, rows) and (_damaged(row, last) or not (words or title)):
            return position
    raise ValueError(f"the file holds no numbers: line {last.line} is non-numeric, like the rest")


def _numbers_columns(row: Row, rows: list[Row]) -> bool:
    """The 0, 1, 2, ... that pandas writes above its index, with or without a cell for that."""
    width = len(rows[-1].fields)
    if len(row.fields) == width:
        return not row.fields[0] and counts(row.fields[1:], [0])
    if len(row.fields) != width - 1 or width < 3 or not counts(row.fields, [0]):
        return False
    return counts([other.fields[0] for other in rows if other.line > row.line], [0])


def _damaged(row: Row, last: Row) -> bool:
    """Whether the line has only things like numbers, however they were cut, and is no date."""
    pieces = re.findall(r'[^\s,;|"]+', row.text)
    if not all(map(_LIKE_A_NUMBER.match, pieces)) or any(map(_DATE_OR_TIME.fullmatch, pieces)):
        return False
    if len(row.text) == len(last.text) and re.fullmatch(r"[-+*.0-9eEdD\s]+", row.text):
        return True  # a record of the same fixed width
    numerals = [piece for piece in pieces if piece.strip("*")]
    if len(pieces) == 1:
        return bool(numerals) and bool(re.search(r"\..*[-+.]|\*", pieces[0]))
    return any("." in piece or is_value(piece) for piece in numerals)


def check_not_a_header(rows: list[Row], warn: Warn) -> None:
    """With no names above it, a first row of 0, 1, 2, ... may be column numbers, or data."""
    if len(rows) < 2:
        return
    first, rest = rows[0], rows[1:]
    values = [field for field in first.fields if is_value(field)]
    fractions = all(re.search(r"[.,]", "".join(row.fields)) for row in rest)
    numbered = counts(values, [0]) or (counts(values, [1]) and fractions and len(rows) > 4)
    # R quotes the names and not the numbers.
    quoted = all(f'"{field}"' in first.text and not {*", "} & {*field} for field in first.fields)
    quoted = quoted and len(rows) > 2 and all(row.text.count('"') <= 2 for row in rest)
    doubt = (
        f"line {first.line} is ambiguous: it may number the columns or be data; pass "
        f"skip_lines={first.line} to leave it out, or skip_lines={first.line - 1} to keep it"
    )
    if len(values) > 1 and (numbered or quoted):
        raise ValueError(doubt)
    if first.fields == ["0"]:
        warn(f"{doubt}, as was done")


def check_not_half_names(rows: list[Row], kept: Sequence[int]) -> None:
    """A word above a column of numbers, outside those kept, shows a header like "id,400,410"."""
    first = rows[0]
    for k, field in enumerate(first.fields if len(rows) > 2 else []):
        word = k not in kept and field and not is_value(field)
        if word and all(is_value(row.fields[k]) for row in rows[1:]):
            raise ValueError(
                f"line {first.line} is ambiguous: {field!r} suggests a header, but it has numbers "
                f"too; pass skip_lines={first.line} to leave it out, or "
                f"skip_lines={first.line - 1} to keep it"
            )
