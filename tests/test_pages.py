"""The book and the slides, opened as files in headless Chromium."""

import os
import re
import shutil
import subprocess
import sys
from urllib.parse import unquote, urlparse

import pytest
from playwright.sync_api import sync_playwright

from pipeline import ROOT

NOTEBOOKS = [path.stem for path in sorted(ROOT.glob("notebooks/*.ipynb"))]
BOOK_PAGES = ["index", *(f"notebooks/{name}" for name in NOTEBOOKS)]
BOOK_PAGES += [f"docs/{path.stem}" for path in sorted(ROOT.glob("docs/*.*"))]

INSPECT = """async () => {
  if (window.MathJax?.startup) await MathJax.startup.promise;
  const all = selector => [...document.querySelectorAll(selector)];
  const prose = document.body.cloneNode(true);
  prose.querySelectorAll("script, style, pre, code, mjx-container").forEach(e => e.remove());
  const overflowing = [];
  all("mjx-assistive-mml").forEach(e => e.remove());  // invisible, for screen readers
  all("details").forEach(e => e.open = true);
  all(".slides > section").forEach((s, k) => {
    Reveal.slide(k);
    const wide = [s, ...s.children].some(e => e.scrollWidth > e.clientWidth + 2);
    if (wide || s.scrollHeight > s.clientHeight + 2) overflowing.push(k + 1);
  });
  return {
    links: all("a[href]:not(.slide-number a)").map(a => a.href),
    images: all("img").filter(i => !i.naturalWidth).map(i => i.src.slice(0, 99)),
    badMath: all("mjx-merror, [data-mjx-error], mjx-mtext[style*=red], [fill=red]").length,
    text: prose.textContent,
    overflowing,
  };
}"""


@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if not path:
        missing = pytest.fail if os.environ.get("CI") else pytest.skip
        missing("no Chromium on PATH; install it, or set CHROMIUM, to test the book and slides")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def built(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    command = [sys.executable, "-m", "snakemake", "book", "slides", "-s", ROOT / "Snakefile"]
    subprocess.run([*command, "--directory", folder], check=True)
    assert not (folder / "build" / "points").exists()  # neither needs a simulation
    return folder / "build"


def faults(browser, file):
    found, page = [], browser.new_page(offline=True)
    local = ("file:", "data:")
    page.on("request", lambda r: r.url.startswith(local) or found.append(f"remote {r.url}"))
    page.on("console", lambda m: m.type == "error" and found.append(f"console {m.text}"))
    page.on("pageerror", lambda error: found.append(f"console {error}"))
    page.goto(file.as_uri())
    seen = page.evaluate(INSPECT)
    page.close()
    for link in map(urlparse, set(seen["links"])):
        target = file.parent / unquote(link.path)
        if link.scheme == "file" and not (
            target.is_file()
            and (not link.fragment or f'id="{link.fragment}"' in target.read_text("utf-8"))
        ):
            found.append(f"link {link.geturl()}")
    found += [f"image {source}" for source in seen["images"]]
    found += [f"tex {tex}" for tex in re.findall(r"\\[a-zA-Z(\[]+|\$", seen["text"])]
    found += ["tex error"] * seen["badMath"]
    return found + [f"overflow on slide {k}" for k in seen["overflowing"]]


@pytest.mark.parametrize("name", BOOK_PAGES)
def test_book_page(browser, built, name):
    assert faults(browser, built / "book" / f"{name}.html") == []


@pytest.mark.parametrize("name", ["index", *NOTEBOOKS])
def test_deck(browser, built, name):
    assert faults(browser, built / "slides" / f"{name}.html") == []


def test_search_finds_a_notebook_and_a_function(browser, built):
    page = browser.new_page(offline=True)
    page.goto((built / "book" / "search.html").as_uri() + "?q=coherence")
    for target in ("02_system_model", "api"):
        page.wait_for_selector(f"ul.search a[href*='{target}']")


def test_each_kind_of_fault_is_caught(browser, built):
    spoilt = r"""<section><img src="http://127.0.0.1:9/a.png"><a href="nowhere.html">x</a>
        $x$ \(\frac{1\) <div style="height: 900px"></div></section><section>"""
    deck = (built / "slides" / "index.html").read_text("utf-8").replace("<section>", spoilt, 1)
    (file := built / "slides" / "spoilt.html").write_text(deck, "utf-8")
    kinds = {fault.split()[0] for fault in faults(browser, file)}
    assert kinds == {"remote", "console", "link", "image", "tex", "overflow"}
