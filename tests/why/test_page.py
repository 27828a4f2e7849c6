"""The page of `why -o`: what it holds, and what a real browser makes of it."""

import os
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

from clingo_pref import why

MARKUP = "</div></style><script>document.title='ran'</script><img src=missing.png>&amp;"
PROGRAM = f'said("{MARKUP}").\n% {MARKUP}\nheard(X) :- &rule(ear(X)), said(X), not deaf.\n#defined deaf/0.\n'
OWN_TAGS = {*"html head meta title style body h1 h2 main aside ul li details summary span a div".split()}  # noqa: SIM905
BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.ids, self.links, self.text = set(), set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.ids.update(value for key, value in attributes if key == "id")
        self.links += (value for key, value in attributes if key in ("href", "src"))

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def report(tmp_path):
    source = tmp_path / "a&'b.lp"
    source.write_text(PROGRAM)
    why(files=[source], atom=f'heard("{MARKUP}")').save(tmp_path / "report.html")
    return tmp_path / "report.html"


def assert_is_self_contained_and_keeps_text_as_text(page):
    assert page.tags == OWN_TAGS
    assert page.links and {link.removeprefix("#") for link in page.links} <= page.ids
    assert all(line in page.text for line in PROGRAM.splitlines())


def test_the_file(report):
    assert_is_self_contained_and_keeps_text_as_text(Page(report.read_text("utf-8")))
    assert "url(" not in report.read_text("utf-8")


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_in_a_browser(report, tmp_path):
    flags = ["--headless", "--no-first-run", f"--user-data-dir={tmp_path / 'profile'}"]
    flags += (
        f"--disable-{each}" for each in ("gpu", "quic", "background-networking", "component-update", "sync")
    )
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    done = subprocess.run([BROWSER, *flags, "--dump-dom", report.as_uri()], capture_output=True, timeout=120)
    assert_is_self_contained_and_keeps_text_as_text(Page(done.stdout.decode()))


def test_a_long_file_is_cut_to_the_lines_around_the_reason():
    facts = "".join(f"person({number}).\n" for number in range(1000))
    text = Page(why(facts + "ok(P) :- person(P).", atom="ok(500)").html()).text
    assert "person(505)." in text and "person(300)." not in text
