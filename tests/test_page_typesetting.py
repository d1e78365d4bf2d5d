"""Captions, links to equations and pictures, and tables."""

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from pipeline import ROOT, book, captions, scripts, typeset


def picture(**metadata):
    output = new_output("display_data", {"image/png": ""})
    return new_code_cell("draw()", outputs=[output], metadata=metadata)


def chapter(*cells):
    return new_notebook(cells=[new_markdown_cell(c) if isinstance(c, str) else c for c in cells])


@pytest.mark.parametrize("name", scripts.chapters())
def test_each_picture_of_a_chapter_has_a_caption_and_they_are_in_order(name):
    notebook = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4)
    assert captions.uncaptioned(notebook) == []
    assert captions.faults(notebook, name) == []


def test_a_new_picture_moves_the_later_numbers_and_their_mentions():
    old = "**Picture 2b.1.** B.\n\n![c](c.png)\n\n**Picture 2b.2.** C.\n\nPictures 2b.1 and 2b.2."
    notebook = chapter(picture(), "**Picture.** A, unlike Picture 2b.2.", picture(), old)
    assert "not numbered in order" in captions.faults(notebook, "02b_x")[0]
    captions.renumber(notebook, "02b_x")
    assert notebook.cells[1].source == "**Picture 2b.1.** A, unlike Picture 2b.3."
    assert notebook.cells[3].source == old.replace("2b.2", "2b.3").replace("2b.1", "2b.2")
    assert captions.faults(notebook, "02b_x") == captions.uncaptioned(notebook) == []


def test_missing_and_stray_captions_are_caught():
    notebook = chapter(picture(), "See Picture 0.2.\n\n**Picture 0.1.** A.", picture())
    assert captions.uncaptioned(notebook) == [notebook.cells[0].id, notebook.cells[2].id]
    stray, unknown = captions.faults(notebook, "00_start")
    assert "follows no picture" in stray and "no Picture 0.2" in unknown


def test_a_folded_picture_takes_its_caption_along(tmp_path):
    file = tmp_path / "01_x.ipynb"
    nbformat.write(chapter(picture(tags=["aside"]), "**Picture 1.1.** A.\n\nProse."), file)
    source = book.Source(tmp_path / "source", tmp_path / "site")
    source.pages[file] = source.folder / file.name
    texts = [cell.source for cell in nbformat.reads(source.text(file), 4).cells]
    assert texts[1:] == ["draw()", "**Picture 1.1.** A.", "</details>", "Prose."]


def test_only_an_equations_number_in_prose_becomes_a_link(monkeypatch):
    monkeypatch.setattr(typeset, "equations", lambda: {"8": "01_a", "11": "01_a"})
    page = typeset.parse(
        r'<div class="math">\[x \tag{11}\]</div><p>If a &lt;b, (8)-(11), (9), f(8), 58(11), '
        r'<code>(8)</code> <span class="math">(8)</span> <a href="x">(8)</a><!-- (8) --></p>'
    )
    before = page.text
    typeset.link_equations(page, "../")
    assert [a["href"] for a in page("a")] == ["../01_a.html#equation-8", "#equation-11", "x"]
    assert page.find(id="equation-11") and page.text == before


def test_punctuation_stays_with_its_formula():
    x = '<span class="math">x</span>'
    page = typeset.parse(f"<p>(Is it {x}?) Both {x} and {x}<em>, too</em> or {x}</p>")
    before = page.text
    typeset.bind_punctuation(page)
    assert [span.text for span in page.select("[style]")] == ["x?)"]
    assert page.text == before


def test_a_mention_links_to_its_picture():
    page = typeset.parse("<img><p><strong>Picture 9.1.</strong> A.</p><p>Picture 9.1, Fig. 9.1</p>")
    typeset.link_pictures(page)
    assert [a["href"] for a in page("a")] == [f"#{page.img['id']}"]


FRAME = pd.DataFrame({"name": ["<a>", "b-"], "dB": [-1.5, np.nan], "gain": [-0.0, 2.0]})
ROWS = [["name", "dB", "gain"], ["<a>", "−1.5", "0.0"], ["b-", "–", "2.0"]]


@pytest.mark.parametrize(
    ("frame", "rows"),
    [
        (FRAME, ROWS),
        (FRAME.set_index("name"), ROWS),
        (
            FRAME.assign(M="x").set_index(["M", "name"]),
            [[first, *row] for first, row in zip(["M", "x", ""], ROWS, strict=True)],
        ),
    ],
)
def test_a_dataframe_is_typeset(frame, rows):
    typeset.tables(page := typeset.parse(frame._repr_html_()))
    assert [[cell.text for cell in row(["th", "td"])] for row in page("tr")] == rows
    assert [cell.text for cell in page.select("thead .number")] == ["dB", "gain"]
    assert not page.style
