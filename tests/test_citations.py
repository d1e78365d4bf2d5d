"""The bibliography, its page, and the links to it."""

import re

import nbformat
import pytest

from pipeline import ROOT, book, references, scripts

TEXTS = [*book.pages(), *sorted(ROOT.glob("homework/solutions/*.ipynb"))]
TEXTS += sorted(ROOT.glob("lectures/**/*.md"))


def citations(file):
    """The text and the key of each link to the references."""
    if file.suffix == ".ipynb":
        text = "\n".join(cell.source for cell in nbformat.read(file, 4).cells)
    else:
        text = file.read_text("utf-8")
    text = re.sub(r"`[^`\n]*`", "", text)
    return re.findall(r"\[([^\[\]]*)\]\([./\w]*references\.md#([^)]*)\)", text)


def fault(text, key):
    if key not in references.entries():
        return f"references.bib has no {key}"
    author, year = references.author_and_year(references.entries()[key])
    if author.lower() not in " ".join(text.lower().split()) or year not in text:
        return f"{text!r} should name {author} and {year}"
    return None


def test_the_page_is_current():
    assert references.PAGE.read_text("utf-8") == references.page(), "run make docs"


def test_every_entry_is_cited():
    assert {key for file in TEXTS for _, key in citations(file)} == set(references.entries())


def test_a_citation_names_its_entrys_first_author_and_year():
    found = [(file.name, fault(*citation)) for file in TEXTS for citation in citations(file)]
    assert found and [(name, said) for name, said in found if said] == []


@pytest.mark.parametrize("name", scripts.chapters())
def test_a_chapter_ends_with_further_reading(name):
    last = list(scripts.cells(name).values())[-1].source
    assert "references.md#" in last.partition("# Further reading")[2]


@pytest.mark.parametrize(
    ("text", "key"),
    [("Lloyd (1957)", "lloyd1982"), ("Max (1982)", "lloyd1982"), ("Lloyd (1982)", "loyd1982")],
)
def test_a_wrong_citation_is_caught(text, key):
    assert fault(text, key) and not fault("Lloyd (1982)", "lloyd1982")


def test_the_page_shows_every_field_of_every_entry():
    paragraphs = dict(re.findall(r'<a id="(\w+)"></a>(.*)', references.page()))
    for key, entry in references.entries().items():
        for value in entry.fields.values():
            assert re.sub("[{}]", "", value).replace("--", "–") in paragraphs[key], key
