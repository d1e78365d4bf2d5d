"""From bytes to lines, and from a line to its fields."""

from __future__ import annotations

import codecs
import csv
import re
from typing import NamedTuple

from .._files import PathLike
from .values import NUMBER, is_number, is_value

_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PLAIN = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\ufeff": "", "\x1a": ""})
# Bytes that are not UTF-8. Code pages agree on digits and signs, so this only affects names.
_CODE_PAGE = {0xDC00 + k: bytes([k]).decode("cp1252", "replace") for k in range(128, 256)}
_CELL = re.compile(r'(?<![^,;|\t\n])"(?:[^"]|""){0,2000}+"(?![^,;|\t\n])')
_DELIMITERS = ";|\t, "
# A spreadsheet's error or overflow in the first cell, in any language, starts like a comment.
_SHEET_ERROR = re.compile(
    r"(?i:#n/a|#[¡¿]?[\w/]+[!?])(?![^,;|\s])|(?:#{3,}|#[A-Z/.]+)[,;|\t] *(?:[-+.]?[0-9]|#)"
)
_FIXED = re.compile(r"[-+]?[0-9]*\.[0-9]+(?:[eEdD][-+][0-9]+)?")
_TOUCHING = re.compile(rf"{_FIXED.pattern}(?:(?=[-+]){_FIXED.pattern})*")


class Row(NamedTuple):
    """A line of the file: its number from 1, its fields, and its text."""

    line: int
    fields: list[str]
    text: str


def decode(raw: bytes, path: PathLike = "the file") -> str:
    """The text, with plain line ends, signs and spaces."""
    encoding = next((name for bom, name in _BOMS.items() if raw.startswith(bom)), None)
    if encoding is None and b"\0" in raw:  # UTF-16 without its mark
        encoding = "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if encoding else raw.decode("utf-8", "surrogateescape").translate(_CODE_PAGE)
    if "\0" in text:
        raise ValueError(f"{path}: this is not text, .npy, .npz or .mat; save the matrix as CSV")
    return text.translate(_PLAIN).replace("\r\n", "\n").replace("\r", "\n")


def records(text: str) -> list[str]:
    """The lines. A quoted cell with line breaks is joined, and empty lines keep the numbering."""
    if '"' not in text:
        return text.split("\n")
    lines = []
    for record in _CELL.sub(lambda cell: cell[0].replace("\n", "\r"), text).split("\n"):
        lines += [record.replace("\r", " "), *[""] * record.count("\r")]
    return lines


def is_blank(text: str) -> bool:
    """Whether the line has nothing but delimiters and quotes."""
    return not text.strip(_DELIMITERS + '"') or text.isspace()


def is_comment(text: str) -> bool:
    """Whether the line starts with # or %, and is not a row with a spreadsheet's error in it."""
    text = text.lstrip()
    return text.startswith(("#", "%", "```")) and not _SHEET_ERROR.match(text)


def find_delimiter(lines: list[str], decimal: str | None) -> str:
    """Judge by the lines of numbers, since a title may hold any punctuation."""
    ends = lines[:200] + lines[-200:]
    bare = [re.sub(r'"[^"]*"|^\s*\[[0-9]+,\]', "0", line).strip() for line in ends]
    sample = [line for line in bare if re.fullmatch(r"[-+0-9.,;|eEdD'\s]*[0-9][-+.,;|\s]*", line)]
    if not sample:
        return _among_labels(bare[-20:], decimal)
    for mark in ";|":
        if any(mark in line.rstrip(mark) for line in sample):
            return mark
    if any(re.search(r"[^,\s] *\t", line) for line in sample):
        return "\t"
    spaced = any(re.search(r"[^,\s] +[^,\s]", line) for line in sample)
    if decimal != "," and any("," in line for line in sample):
        # "1,5 2,5" has decimal commas; "1,5,2 5" is a comma-separated line with a fault.
        words = [word for line in sample for word in line.split()]
        if not spaced or not all(NUMBER[","].fullmatch(w) or w.isalpha() for w in words):
            return ","
    return ";" if all(line.endswith(";") for line in sample) and not spaced else " "


def _among_labels(lines: list[str], decimal: str | None) -> str:
    """Where every line has words too, take the mark that leaves most digits in whole values."""

    def digits(mark: str) -> int:
        fields = (field.strip() for line in lines for field in line.split(mark))
        return sum(sum(map(str.isdigit, field)) for field in fields if is_value(field))

    return max((mark for mark in _DELIMITERS if mark != decimal), key=digits)


def split(number: int, text: str, delimiter: str) -> Row:
    """Cut a line into fields, without their quotes and padding."""
    if delimiter == " ":
        return Row(number, _words(text.rstrip("; \t")), text)
    try:
        fields = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"line {number} cannot be split: {error}") from None
    return Row(number, [field.strip() for field in fields], text)


def _words(text: str) -> list[str]:
    words = [word.strip('"') for word in text.split()]
    if '"' in text:
        fields = [word.strip('"') for word in re.findall(r'"(?:[^"\\]|\\.)*"(?!\S)|\S+', text)]
        return words if len(fields) == 1 and all(map(is_number, words)) else fields
    # In Fortran's fixed widths, a minus sign can take the only space between two numbers.
    if re.search(r"[0-9][-+]", text) and all(_TOUCHING.fullmatch(w) or is_value(w) for w in words):
        return [
            part for w in words for part in (_FIXED.findall(w) if _TOUCHING.fullmatch(w) else [w])
        ]
    return words
