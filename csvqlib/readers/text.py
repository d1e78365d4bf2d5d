"""Delimited text as people save it. What the file marks is detected; nothing else is guessed."""

from __future__ import annotations

import codecs
import csv
import re
from typing import NamedTuple

import numpy as np

from .._checks import Floats

MAX_TEXT_BYTES = 2**28

_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_GROUPERS = "' \u2019"  # thousands marks that cannot be taken for a decimal mark
_PLAIN = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\ufeff": "", "\x1a": ""})
_MISSING = re.compile(r"[-+]?(nan|inf|infinity)|na|n/a|null|none|#[a-z/0]+[!?]?", re.IGNORECASE)


def _number(point: str, comma: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{comma}{_GROUPERS}][0-9]{{3}})+)"
    return re.compile(
        rf"[-+]?(?:{whole}(?:[{point}][0-9]*)?|[{point}][0-9]+)(?:[eEdD][-+]?[0-9]+)?"
    )


_NUMBER = {".": _number(".", ","), ",": _number(",", ".")}


class _Row(NamedTuple):
    line: int
    fields: list[str]


def parse_text(raw: bytes, delimiter: str | None, decimal: str | None, skip: int | None) -> Floats:
    """The (rows, columns) matrix in a text file. Errors name the line, counted from 1."""
    numbered = list(enumerate(re.split(r"\r\n|\r|\n", _decode(raw).translate(_PLAIN)), start=1))
    if declared := re.fullmatch(r'"?sep=(.)"?', numbered[0][1]):  # Excel's marker
        delimiter, numbered[0] = delimiter or declared[1], (1, "")
    lines = [
        (number, text)
        for number, text in numbered[skip or 0 :]
        if text.strip(' \t,;"') and not _is_comment(text.lstrip())
    ]
    if not lines:
        raise ValueError("the file holds no numbers")
    stated = delimiter is not None or decimal is not None
    delimiter = delimiter or _find_delimiter([text for _, text in lines], decimal)
    rows = [_Row(number, _split(number, text, delimiter)) for number, text in lines]

    start = 0 if skip is not None else _first_data_row(rows)
    header, rows = rows[start - 1] if start else None, rows[start:]
    _check_named_columns(header, rows[0])
    _check_rectangular(rows)
    header, rows = _without_margins(header, rows)
    matrix = _convert(rows, decimal or _find_decimal(rows, delimiter))
    if delimiter == "," and not stated:
        _check_not_decimal_commas(header, rows, lines[start][1])
    if skip is None and header is None:
        _check_not_numbered(rows, matrix)
    return matrix


def _decode(raw: bytes) -> str:
    encoding = next((name for bom, name in _BOMS.items() if raw.startswith(bom)), None)
    if encoding is None and b"\0" in raw:  # UTF-16 without its mark
        encoding = "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Code pages agree on digits and signs, so the choice only affects titles.
        text = "\0" if encoding else raw.decode("latin-1")
    if "\0" in text:
        raise ValueError("the file is not text, .npy, .npz or .mat; save a spreadsheet as CSV")
    return text


def _is_comment(text: str) -> bool:
    return text.startswith(("#", "%")) and not _MISSING.fullmatch(re.split(r"[,;\s]", text)[0])


def _find_delimiter(lines: list[str], decimal: str | None) -> str:
    """Judge by the lines of numbers, since a title may hold any punctuation."""
    bare = [re.sub(r'"[^"]*"', "0", line).strip() for line in lines[:200] + lines[-200:]]
    sample = [line for line in bare if re.fullmatch(r"[-+0-9.,;|eEdD'\s]*[0-9][-+.,;|\s]*", line)]
    sample = sample or bare[-1:]
    for mark in ";|":
        if any(mark in line.rstrip(mark) for line in sample):
            return mark
    if any(re.search(r"[^,\s] *\t", line) for line in sample):
        return "\t"
    spaced = any(re.search(r"[^,\s] +[^,\s]", line) for line in sample)
    if decimal != "," and any("," in line for line in sample):
        # "1,5 2,5" has decimal commas; "1,5,2 5" is a comma-separated line with a fault.
        words = [word for line in sample for word in line.split()]
        if not (spaced and all(_NUMBER[","].fullmatch(word) for word in words)):
            return ","
    return ";" if all(line.endswith(";") for line in sample) and not spaced else " "


def _split(number: int, text: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [field.strip('"') for field in text.rstrip("; \t").split()]
    try:
        fields = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"line {number} cannot be split: {error}") from None
    return [field.strip() for field in fields]


def _is_value(field: str) -> bool:
    return any(pattern.fullmatch(field) for pattern in (*_NUMBER.values(), _MISSING))


def _first_data_row(rows: list[_Row]) -> int:
    """Skip titles and headers, but never a row of data that has a fault in it."""
    width = sum(map(bool, rows[-1].fields))
    for position, (_, fields) in enumerate(rows):
        filled = [field for field in fields if field]
        values = sum(map(_is_value, filled))
        # "1.5x" or "2+3j" is a value gone wrong; "1st" or "2024-01-31 run" may be a name.
        spoilt = len(filled) == width and all(re.match(r"[-+(]*[.,]?[0-9]", f) for f in filled)
        names = not values and not spoilt
        title = bool(filled) and not _is_value(filled[0]) and 2 * values <= len(filled) != width
        indexed = not fields[0] and fields[1:] == [str(k) for k in range(len(fields) - 1)]
        if not (names or title or indexed and len(fields) == width):
            return position
    raise ValueError(
        f"the file holds no numbers: line {rows[-1].line} is non-numeric, like the rest"
    )


def _check_named_columns(header: _Row | None, row: _Row) -> None:
    """An empty column at an edge is only a margin if it has no name."""
    if header and len(header.fields) == len(row.fields) and sum(map(bool, header.fields)) > 1:
        for column, (name, field) in enumerate(zip(header.fields, row.fields, strict=True), 1):
            if name and not field:
                raise ValueError(f"line {row.line}, column {column}: a value is missing")


def _check_rectangular(rows: list[_Row]) -> None:
    """Drop the empty fields that trailing delimiters leave, and compare the widths."""
    width = max(k for k, field in enumerate(["."] + rows[0].fields) if field)
    for line, fields in rows:
        while len(fields) > width and not fields[-1]:
            fields.pop()
        if len(fields) != width:
            raise ValueError(
                f"the rows are ragged: line {line} has {len(fields)} values, "
                f"but line {rows[0].line} has {width}"
            )


def _without_margins(header: _Row | None, rows: list[_Row]) -> tuple[_Row | None, list[_Row]]:
    """Drop empty leading columns, and the unnamed row numbers that pandas and R write."""
    margin = 0
    while margin < len(rows[0].fields) - 1 and not any(row.fields[margin] for row in rows):
        margin += 1
    width = len(rows[0].fields)
    if header and not margin and width > 1:
        first = [row.fields[0] for row in rows]
        counted = first in ([str(k + base) for k in range(len(rows))] for base in (0, 1))
        unnamed = len(header.fields) == width and not header.fields[0]
        if unnamed and counted:
            margin = 1
        elif unnamed or (counted and len(rows) > 2 and len(header.fields) == width - 1 > 1):
            raise ValueError(
                f"line {header.line} is ambiguous: the first column has no name, and may hold row "
                f"labels; remove that column, or pass skip_lines={header.line} to read it as data"
            )
    if not margin:
        return header, rows
    header = header and _Row(header.line, header.fields[margin:])
    return header, [_Row(line, fields[margin:]) for line, fields in rows]


def _find_decimal(rows: list[_Row], delimiter: str) -> str:
    """The mark that some value can only have as its decimal mark."""
    doubtful = None
    for line, fields in rows:
        for field in fields:
            fits = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(field)]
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


def _convert(rows: list[_Row], decimal: str) -> Floats:
    other = "," if decimal == "." else "."
    plain = str.maketrans(decimal + "dD", ".ee", other + _GROUPERS)
    matches = _NUMBER[decimal].fullmatch
    matrix = np.empty((len(rows), len(rows[0].fields)))
    grouped, long = None, False
    for row, (line, fields) in zip(matrix, rows, strict=True):
        for column, field in enumerate(fields):
            if not matches(field):
                raise ValueError(f"line {line}, column {column + 1}: {_fault(field, decimal)}")
            row[column] = value = float(field.translate(plain))
            if abs(value) >= 1000:
                if abs(value) == np.inf:
                    raise ValueError(f"line {line}, column {column + 1}: {field!r} is not finite")
                if other in field and decimal not in field:
                    grouped = grouped or (line, field)
                long |= other in field and (decimal in field or field.count(other) > 1)
    if grouped and not long and any(decimal in field for row in rows for field in row.fields):
        raise ValueError(
            f"line {grouped[0]} is ambiguous: {grouped[1]!r} has a thousands separator or a second "
            f"kind of decimal mark, beside {decimal!r}; save the file with one kind only"
        )
    return matrix


def _fault(field: str, decimal: str) -> str:
    if not field:
        return "a value is missing"
    if _MISSING.fullmatch(field):
        return f"{field!r} is not a finite number"
    if _is_value(field):
        return f"{field!r} does not use the decimal mark {decimal!r} of the rest of the file"
    return f"{field[:40]!r} is non-numeric; only real numbers can be read"


def _check_not_decimal_commas(header: _Row | None, rows: list[_Row], text: str) -> None:
    """ "1,5" is two integers or one decimal. A header with a name for each field settles it."""
    width = len(rows[0].fields)
    names = sum(map(bool, header.fields)) if header else 0
    if width % 2 or names == width or ", " in text or '"' in text:
        return
    pair = re.compile(r"[-+]?[0-9]+,[0-9]+([eE][-+]?[0-9]+)?")
    pairs = (",".join(f[k : k + 2]) for _, f in rows for k in range(0, width, 2))
    padded = any(re.match(r"0[0-9]|-0$", field) for _, fields in rows for field in fields)
    if (width == 2 or 2 * names == width or padded) and all(map(pair.fullmatch, pairs)):
        raise ValueError(
            f"line {rows[0].line} is ambiguous: the commas in {text[:40]!r} may separate values or "
            'mark decimals; pass delimiter="," or decimal=","'
        )


def _check_not_numbered(rows: list[_Row], matrix: Floats) -> None:
    """Whole numbers 0, 1, 2, ... above rows of fractions are column numbers, or are they data?"""
    first = rows[0].fields
    counted = first in ([str(k + base) for k in range(len(first))] for base in (0, 1))
    by_pandas = first[0] == "0" or len(rows) > 4
    fractions = all(re.search(r"[.,]", "".join(row.fields)) for row in rows[1:])
    if counted and by_pandas and fractions and min(matrix.shape) > 1:
        raise ValueError(
            f"line {rows[0].line} is ambiguous: it may number the columns or be data; pass "
            f"skip_lines={rows[0].line} to leave it out, or skip_lines=0 to keep it"
        )
