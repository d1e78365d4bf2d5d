"""Finish a page's HTML: tables, captions, and links to numbered equations and pictures.

Working on the HTML keeps the links out of formulas, code and other links.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from html import escape
from typing import Any

from bs4 import BeautifulSoup

from . import captions, scripts

_TAG = re.compile(r"\\tag\{([\w.]+)\}")
# After a letter or a closing bracket, "(8)" is a function's argument or a journal's issue.
_EQUATION = re.compile(r"(?<![\w)\]])\((\d[\w.]*)\)")
_NUMBER = re.compile(r"[-+−]?[\d,]*\.?\d+(e[-+]?\d+)?( ?(%|dB))?")
_PUNCTUATION = re.compile(r"[.,;:?!)]+")
_NOT_PROSE = "a, code, pre, script, style, h1, h2, h3, summary, .math, .caption-number"


def parse(html: str) -> Any:
    return BeautifulSoup(html, "html.parser")


@cache
def equations() -> dict[str, str]:
    """The first chapter that states each numbered equation."""
    first: dict[str, str] = {}
    for chapter in scripts.chapters():
        for cell in scripts.cells(chapter).values():
            if cell.cell_type == "markdown":
                for number in _TAG.findall(cell.source):
                    first.setdefault(number, chapter)
    return first


def _cells(row: Any) -> list[Any]:
    return row.find_all(["th", "td"])


def _tidy_dataframe(table: Any) -> None:
    """Undo pandas's habits: a row for the index's name, an index that only counts, and NaN."""
    table.attrs = {"class": ["docutils"]}
    for row in table.select("tr"):
        row.attrs = {}
    head, body = table.select("thead tr"), table.select("tbody tr")
    if not (head and body):
        return
    levels = len(body[0].find_all("th"))
    if len(head) > 1 and not any(cell.text for cell in _cells(head[-1])[levels:]):
        names = _cells(head.pop().extract())[:levels]
        for corner, name in zip(_cells(head[-1]), names, strict=False):
            corner.string = " \\ ".join(filter(None, [name.text, corner.text]))
    index = [_cells(row)[0].text for row in body]
    if levels == 1 and not _cells(head[-1])[0].text and index == list(map(str, range(len(body)))):
        for row in head + body:
            _cells(row)[0].decompose()
    for cell in table.select("td"):
        if cell.text in ("NaN", "None", "<NA>"):
            cell.string = "–"


def _unspan(rows: list[Any]) -> None:
    """Give every row a cell in every column, where a label stood beside several rows."""
    for at, row in enumerate(rows):
        for column, cell in enumerate(_cells(row)):
            for below in rows[at + 1 : at + int(cell.attrs.pop("rowspan", 1))]:
                _cells(below)[column].insert_before(parse("<th></th>"))


def _align_numbers(table: Any) -> None:
    """Set each column of numbers flush right, with true minus signs."""
    body = table.select("tbody tr")
    _unspan(body)
    headings = [_cells(row) for row in table.select("thead tr")[-1:]]
    for at, column in enumerate(zip(*map(_cells, body), strict=False)):
        filled = [cell for cell in column if cell.text.strip() not in ("", "-", "–")]
        if not filled or not all(_NUMBER.fullmatch(cell.text.strip()) for cell in filled):
            continue
        for cell in [*column, *(row[at] for row in headings if at < len(row))]:
            cell["class"] = [*cell.get("class", []), "number"]
        for text in [text for cell in filled for text in cell.find_all(string=re.compile("^-"))]:
            is_zero = not re.search("[1-9]", text)  # rounding leaves -0.0
            text.replace_with(("" if is_zero else "−") + text[1:])


def tables(page: Any) -> None:
    for style in page.select("style[scoped]"):
        style.decompose()
    for table in page.select("table"):
        if "dataframe" in table.get("class", []):
            _tidy_dataframe(table)
        _align_numbers(table)


def bind_punctuation(page: Any) -> None:
    """Keep a formula and the punctuation after it on one line. A browser would part them."""
    for formula in page.select("span.math"):
        text: Any = formula.next_sibling
        if marks := _PUNCTUATION.match(str(text)):
            whole = formula.wrap(parse('<span style="white-space: nowrap"></span>').span)
            whole.append(marks[0])
            text.replace_with(text[marks.end() :])


def _link(page: Any, pattern: re.Pattern[str], linked: Callable[[re.Match[str]], str]) -> None:
    """Replace each match in the prose by the HTML that ``linked`` gives for it."""
    for text in page.find_all(string=pattern):
        is_comment = bool(text.PREFIX)
        if not is_comment and not text.parent.css.closest(_NOT_PROSE):
            text.replace_with(parse(pattern.sub(linked, escape(text, quote=False))))


def link_equations(page: Any, chapters: str) -> None:
    """Link each "(8)" to this page's equation of that number, or else to the book's first.

    ``chapters`` leads from the page to the chapters' folder.
    """
    pages = {number: f"{chapters}{name}.html" for number, name in equations().items()}
    for formula in page.select("div.math"):
        for number in _TAG.findall(formula.text):
            if pages.get(number) != "":
                formula.insert_before(parse(f'<span id="equation-{number}"></span>'))
                pages[number] = ""

    def linked(mention: re.Match[str]) -> str:
        if mention[1] not in pages:
            return mention[0]
        return f'<a href="{pages[mention[1]]}#equation-{mention[1]}">{mention[0]}</a>'

    _link(page, _EQUATION, linked)


def link_pictures(page: Any) -> None:
    """Mark the captions, and link each mention of a picture to the picture."""
    numbers = set()
    for label in page.select("p > strong:first-child"):
        if caption := re.fullmatch(rf"Picture ({captions.NUMBER})\.", label.text):
            label["class"], label.parent["class"] = ["caption-number"], ["picture-caption"]
            picture = label.parent.find_previous("img") or label
            picture["id"] = f"picture-{caption[1]}"
            numbers.add(caption[1])

    def linked(number: re.Match[str]) -> str:
        known = number[0] in numbers
        return f'<a href="#picture-{number[0]}">{number[0]}</a>' if known else number[0]

    _link(page, captions.MENTION, lambda mention: re.sub(captions.NUMBER, linked, mention[0]))
