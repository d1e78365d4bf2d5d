"""Fields of text as numbers: decimal marks, thousands, exponents, and what is not a number."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from .._checks import Floats

Numbered = Sequence[tuple[int, list[str]]]  # each row's line, and its fields

_GROUPERS = "' \u2019"  # thousands marks that cannot be taken for a decimal mark
MISSING = re.compile(r"[-+]?(nan|inf|infinity)|na|n/a|null|none|\?|#[a-z/0]+[!?]?", re.IGNORECASE)


def _number(point: str, comma: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{comma}{_GROUPERS}][0-9]{{3}})+)"
    return re.compile(
        rf"[-+]?(?:{whole}(?:[{point}][0-9]*)?|[{point}][0-9]+)(?:[eEdD][-+]?[0-9]+)?"
    )


NUMBER = {".": _number(".", ","), ",": _number(",", ".")}


def is_number(field: str) -> bool:
    """Whether the field is a number, with either decimal mark."""
    return bool(NUMBER["."].fullmatch(field) or NUMBER[","].fullmatch(field))


def is_value(field: str) -> bool:
    """Whether the field is a number, or a mark that stands in the place of one."""
    return is_number(field) or bool(MISSING.fullmatch(field))


def find_decimal(rows: Numbered, delimiter: str) -> str:
    """The mark that some value can only have as its decimal mark."""
    doubtful = None
    for line, fields in rows:
        for field in fields:
            fits = [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(field)]
            if len(fits) == 1:
                return fits[0]
            if fits and not doubtful and ("." if delimiter == ";" else ",") in field:
                doubtful = line, field
    if doubtful:
        raise ValueError(
            f"line {doubtful[0]} is ambiguous: {doubtful[1]!r} may have a decimal mark or a "
            'thousands separator; pass decimal="." or decimal=","'
        )
    return "," if delimiter == ";" else "."


def convert(rows: Numbered, decimal: str, places: Sequence[int]) -> Floats:
    """The fields as a matrix. ``places`` gives each column's place in the file, from 1."""
    other = "," if decimal == "." else "."
    plain = str.maketrans(decimal + "dD", ".ee", other + _GROUPERS)
    matches = NUMBER[decimal].fullmatch
    matrix = np.empty((len(rows), len(places)))
    grouped, long = None, False
    for row, (line, fields) in zip(matrix, rows, strict=True):
        for column, field in enumerate(fields):
            if not matches(field):
                raise ValueError(f"line {line}, column {places[column]}: {_fault(field, decimal)}")
            row[column] = value = float(field.translate(plain))
            if abs(value) >= 1000:
                if abs(value) == np.inf:
                    raise ValueError(
                        f"line {line}, column {places[column]}: {field!r} is not finite"
                    )
                if other in field and decimal not in field:
                    grouped = grouped or (line, field)
                long |= other in field and (decimal in field or field.count(other) > 1)
    if grouped and not long and any(decimal in field for _, fields in rows for field in fields):
        raise ValueError(
            f"line {grouped[0]} is ambiguous: {grouped[1]!r} has a thousands separator or a second "
            f"kind of decimal mark, beside {decimal!r}; save the file with one kind only"
        )
    return matrix


def damage(field: str) -> str | None:
    """The cause, if the field is one of the ways in which fixed-width output goes wrong."""
    if re.fullmatch(r"[-+0-9.eEdD]*[*#]{2}[-+0-9.eEdD*#]*", field):
        cause = "marks a number too wide for its column; write the file with wider columns"
    elif re.fullmatch(r"[-+]?[0-9]?\.[0-9]+[-+][0-9]{3}", field):
        cause = "may be an exponent that lost its letter; write it with a format like ES16.7E3"
    elif re.fullmatch(r"[-+0-9eEdD]*(\.[-+0-9eEdD]{3,}){2,}", field) and not is_number(field):
        cause = "looks like numbers that run together; write the file with a delimiter"
    else:
        return None
    return f"{field[:40]!r} {cause}"


def _fault(field: str, decimal: str) -> str:
    if not field:
        return "a value is missing"
    if MISSING.fullmatch(field):
        return f"{field!r} is not a finite number"
    if is_value(field):
        return f"{field!r} does not use the decimal mark {decimal!r} of the rest of the file"
    return damage(field) or f"{field[:40]!r} is non-numeric; only real numbers can be read"
