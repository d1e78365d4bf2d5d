"""The book, the slides and the handouts, opened as files in headless Chromium."""

import os
import re
import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from unicodedata import normalize
from urllib.parse import unquote, urlparse

import pytest
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from pipeline import ROOT, book, frames, handouts, look, scripts, volume

CHAPTERS, LECTURES = scripts.chapters(), list(scripts.lectures())
BOOK_PAGES = list(map(book.page_name, book.pages()))
DEMOS = {c: list(filter(None, map(frames.demo_in, scripts.cells(c).values()))) for c in CHAPTERS}
PHONE, SCREEN = {"width": 360, "height": 740}, {"width": 1280, "height": 720}

INSPECT = """() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const words = element => {
    const copy = element.cloneNode(true);
    all("script, style, pre, code, mjx-container", copy).forEach(e => e.remove());
    return copy.textContent;
  };
  const asserts = all("article .cell_input, .slides .body")
    .filter(e => /\\bassert\\b/.test(e.textContent) && !e.closest("details:not([open])"));
  all("details").forEach(e => e.open = true);

  const width = document.documentElement.clientWidth;
  const scrolls = e => e.matches("article *") &&
    (/auto|scroll/.test(getComputedStyle(e).overflowX) || scrolls(e.parentElement));
  const wide = all("article *").filter(e => e.getBoundingClientRect().right > width + 1)
    .filter(e => !scrolls(e.parentElement) && !e.closest("mjx-assistive-mml, .headerlink"));
  if (document.documentElement.scrollWidth > width) wide.push(document.body);

  all("mjx-assistive-mml").forEach(e => e.remove());  // invisible, for screen readers
  const slides = all(".slides > section").map((s, k) => {
    Reveal.slide(k);
    const spills = e => e.scrollWidth > e.clientWidth + 2 || e.scrollHeight > e.clientHeight + 2;
    const count = e => e ? words(e).split(/\\s+/).filter(Boolean).length : 0;
    const said = s.querySelector(".commentary");
    return {
      overflow: [s, ...all("h2, .exhibit, .commentary, pre, div.math", s)].some(spills),
      notes: count(s.querySelector(".notes")) < 10,
      empty: k > 0 && count(said) + all(".math", s).length < (s.matches(".words") ? 25 : 8),
    };
  });
  return {
    links: all("a[href]").map(a => a.href),
    images: all("img").filter(i => !i.naturalWidth).map(i => i.src.slice(0, 99)),
    // Sphinx falls back on the file's name.
    unnamed: all("img").filter(i => !/\\w \\w/.test(i.alt)).map(i => i.src.slice(-40)),
    badMath: all("mjx-merror, [data-mjx-error], mjx-mtext[style*=red], [fill=red]").length,
    text: words(document.body),
    wide: wide.slice(0, 3).map(e => e.outerHTML.slice(0, 99)),
    asserts: asserts.map(e => e.textContent.slice(0, 60)),
    slides,
  };
}"""


@pytest.fixture(scope="module")
def browser():
    if not (path := handouts.chromium()):
        missing = pytest.fail if os.environ.get("CI") else pytest.skip
        missing("no Chromium on PATH; install it, or set CHROMIUM, to test the book and slides")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@pytest.fixture(scope="module")
def built(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    command = [sys.executable, "-m", "snakemake", "book", "slides", "-s", ROOT / "Snakefile"]
    subprocess.run([*command, "--directory", folder], check=True)
    assert not (folder / "build" / "points").exists()  # neither needs a simulation
    return folder / "build"


@pytest.fixture(scope="module")
def context(browser):
    return browser.new_context(offline=True, viewport=SCREEN, reduced_motion="reduce")


@pytest.fixture
def page(context):
    with context.new_page() as page:
        yield page


def visit(page, file):
    page.goto(file.as_uri())
    page.evaluate("async () => { await window.MathJax?.startup?.promise }")


def faults(page, file):
    found, local = [], ("file:", "data:")
    page.on("request", lambda r: r.url.startswith(local) or found.append(f"remote {r.url}"))
    page.on("console", lambda m: m.type == "error" and found.append(f"console {m.text}"))
    page.on("pageerror", lambda error: found.append(f"console {error}"))
    visit(page, file)
    seen = page.evaluate(INSPECT)
    for link in map(urlparse, set(seen["links"])):
        target = file.parent / unquote(link.path)
        if link.scheme == "file" and not (
            target.is_file()
            and (not link.fragment or f'id="{link.fragment}"' in target.read_text("utf-8"))
        ):
            found.append(f"link {link.geturl()}")
    for kind, key in {"image": "images", "alt": "unnamed", "wide": "wide"}.items():
        found += [f"{kind} {what}" for what in seen[key]]
    found += [f"assert in view: {code}" for code in seen["asserts"]]
    found += [f"tex {tex}" for tex in re.findall(r"\\[a-zA-Z(\[]+|\$", seen["text"])]
    found += ["tex error"] * seen["badMath"]
    for number, slide in enumerate(seen["slides"], 1):
        found += [f"{kind} on slide {number}" for kind, faulty in slide.items() if faulty]
        page.evaluate("k => Reveal.slide(k)", number - 1)
        found += [f"illegible on slide {number}: {why}" for why in look.measure(page, "illegible")]
    return found


def move_each_slider(page, demo):
    """Press both arrows on each slider, and see the picture change and come back."""
    image = demo.locator("img")

    def state(slider):
        pixels = image.evaluate("image => image.decode()") or image.screenshot(type="jpeg")
        shown = slider.evaluate("s => s.labels[0].lastChild.textContent")
        assert shown == slider.get_attribute("aria-valuetext") and shown in image.get_attribute(
            "alt"
        )
        return pixels, image.get_attribute("alt"), shown

    sliders = demo.get_by_role("slider", name=re.compile(r"\w")).all()
    assert len(sliders) == demo.locator("input").count() > 0
    for slider in sliders:
        slider.focus()
        there, back = ("Right", "Left") if slider.input_value() == "0" else ("Left", "Right")
        before = state(slider)
        page.keyboard.press(f"Arrow{there}")
        assert all(new != old for new, old in zip(state(slider), before, strict=True))
        page.keyboard.press(f"Arrow{back}")
        assert state(slider) == before


def move_the_decks_sliders(page):
    """Return the names of the demonstrations that were tried."""
    names = []
    for demo in page.locator(".demo").all():
        at = demo.evaluate("demo => Reveal.getIndices(demo.closest('section')).h")
        page.evaluate("k => Reveal.slide(k)", at)
        page.keyboard.press("Tab")
        assert demo.evaluate("demo => demo.contains(document.activeElement)")
        move_each_slider(page, demo)
        assert page.evaluate("Reveal.getIndices().h") == at
        page.keyboard.press("PageUp")  # as a presenter's clicker does
        assert page.evaluate("Reveal.getIndices().h") == at - 1
        names.append(demo.locator("img").get_attribute("src").split("/")[-2])
    return names


def pages_in(pdf):
    return len(re.findall(rb"/Type\s*/Page\b", pdf))


@pytest.mark.parametrize("name", BOOK_PAGES)
def test_book_page_on_a_phone_and_on_a_screen(page, built, name):
    page.set_viewport_size(PHONE)
    assert faults(page, built / "book" / f"{name}.html") == []
    demos = page.locator(".demo").all()
    assert len(demos) == len(DEMOS.get(name.removeprefix("notebooks/"), []))
    for demo in demos:
        move_each_slider(page, demo)
    if not name.startswith(("docs/", "README")):
        page.set_viewport_size(SCREEN)
        assert look.measure(page, "sideways") == []


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_opens_with_its_idea_and_folds_its_set_up(built, name):
    text = (built / "book" / "notebooks" / f"{name}.html").read_text("utf-8")
    idea, _, rest = text.partition("<article")[2].partition('<details class="fold">')
    assert "?</strong>" in idea and "cell_input" not in idea
    assert f'href="{name}.ipynb"' in idea
    assert "import" in rest.partition("</details>")[0]


@pytest.mark.parametrize("name", CHAPTERS)
def test_chapter_deck(page, built, name):
    assert faults(page, built / "slides" / f"{name}.html") == []
    assert page.evaluate("Reveal.getTotalSlides()") >= 5, f"write lectures/chapters/{name}.md"
    assert set(move_the_decks_sliders(page)) >= set(DEMOS[name])


@pytest.mark.parametrize("name", LECTURES)
def test_lecture_and_its_handout(page, built, name):
    assert faults(page, built / "slides" / f"{name}.html") == []
    count = page.evaluate("Reveal.getTotalSlides()")
    assert 40 <= count <= 50 and move_the_decks_sliders(page)
    handout = (built / "slides" / f"{name}.pdf").read_bytes()
    assert pages_in(handout) == count
    assert pages_in(page.pdf(prefer_css_page_size=True)) == count  # the browser's own Print


def test_there_are_three_lectures():
    assert LECTURES == ["lecture1", "lecture2", "lecture3"]


def test_the_pdf_holds_the_whole_course_with_a_bookmark_for_each_chapter(built):
    pdf = PdfReader(built / "book" / volume.NAME)
    marks = {mark.title: mark for mark in pdf.outline if not isinstance(mark, list)}
    pages = []
    for name in CHAPTERS:
        title = next(iter(scripts.cells(name).values())).source.splitlines()[0].lstrip("# ")
        pages.append(pdf.get_destination_page_number(marks[title]))
        printed = pdf.pages[pages[-1]].extract_text()
        assert "".join(title.split()) in "".join(normalize("NFKC", printed).split())
        assert "\\(" not in printed  # an equation that was not set
    assert all(later > earlier + 1 for earlier, later in pairwise(pages))
    assert {"Glossary", "References"} <= set(marks)
    opening = "".join(page.extract_text() for page in pdf.pages[: pages[0]])
    assert "[docs/lecturer.md]" in opening  # a link that leaves the volume


def test_the_list_of_decks(page, built):
    page.set_viewport_size(PHONE)
    assert faults(page, built / "slides" / "index.html") == []
    links = page.locator("a").evaluate_all("all => all.map(a => a.getAttribute('href'))")
    wanted = [f"{name}.html" for name in LECTURES + CHAPTERS] + [f"{n}.pdf" for n in LECTURES]
    assert sorted(links) == sorted(wanted)


def test_the_speakers_window_follows_the_slides(page, built):
    visit(page, built / "slides" / "00_start.html")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    with opened.value as speaker:
        notes = speaker.locator(".speaker-controls-notes .value")
        for _ in range(2):
            said = page.locator(".present .notes").evaluate(
                "e => e.firstChild.firstChild.textContent"
            )
            notes.get_by_text(said).wait_for()
            page.keyboard.press("ArrowRight")


def test_the_book_has_the_homework_in_order_but_not_its_solutions(page, built):
    visit(page, built / "book" / "index.html")
    links = page.locator(".sidebar-tree a").evaluate_all("all => all.map(a => a.pathname)")
    order = [link.partition("/book/")[2].removesuffix(".html") for link in links]
    course = [f"notebooks/{name}" for name in [*CHAPTERS, "credits", "glossary", "references"]]
    homework = [f"homework/{path.stem}" for path in sorted(ROOT.glob("homework/*.ipynb"))]
    assert order[: len(course + homework) + 1] == [*course, *homework, "README"]
    assert order[1:3] == ["notebooks/01_primer", "notebooks/01b_information_theory"]
    assert not list(built.rglob("*solutions*"))
    notebooks = {path.relative_to(built / "book") for path in built.rglob("*.ipynb")}
    assert notebooks == {Path(f"{name}.ipynb") for name in course[:-3] + homework}


def test_search_finds_a_notebook_and_a_function(page, built):
    page.goto((built / "book" / "search.html").as_uri() + "?q=coherence")
    for target in ("02_system_model", "api"):
        page.wait_for_selector(f"ul.search a[href*='{target}']")


def test_each_kind_of_fault_is_caught(page, built):
    spoilt = r"""<section><img src="https://example.invalid/a.png"><a href="nowhere.html">x</a>
        $x$ \(\frac{1\) <div style="min-height: 900px"></div></section>
        <section><div class="body" style="font-size: 15px">assert x</div></section><section """
    deck = (built / "slides" / "00_start.html").read_text("utf-8").replace("<section ", spoilt, 1)
    (file := built / "slides" / "spoilt.html").write_text(deck, "utf-8")
    page.route("https://**", lambda route: route.abort())
    kinds = {fault.split()[0] for fault in faults(page, file)}
    of_a_page = {"remote", "console", "link", "image", "alt", "tex", "assert"}
    assert kinds == of_a_page | {"overflow", "notes", "empty", "illegible"}


def test_a_page_too_wide_for_a_phone_is_caught(page, built):
    wide = '<div style="width: 900px">x</div></article>'
    text = (built / "book" / "index.html").read_text("utf-8").replace("</article>", wide)
    (file := built / "book" / "spoilt.html").write_text(text, "utf-8")
    page.set_viewport_size(PHONE)
    assert [fault for fault in faults(page, file) if not fault.startswith("wide")] == []
    assert any("900px" in fault for fault in faults(page, file))


def test_the_column_holds_80_characters_and_a_longer_line_is_caught(page, built):
    visit(page, built / "book" / "notebooks" / "00_start.html")
    fill = "(all, n) => all.forEach(pre => pre.textContent = 'x'.repeat(n))"
    for length in (80, 100):
        page.locator("article pre").evaluate_all(fill, length)
        assert ("x" * length in look.measure(page, "sideways")) == (length > 80)
