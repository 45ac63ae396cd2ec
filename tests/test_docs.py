"""The manual's examples run, its links lead somewhere, and its tables name everything that exists."""

import re
import shlex
from pathlib import Path

import pytest

import fieldlight
from fieldlight.control.registry import CONTROLLERS
from fieldlight.display.profile import load_display
from fieldlight.methods.method import COMMON_OPTIONS
from fieldlight.player.controls.keys import load_bindings
from fieldlight.views.catalogue import VIEWS
from support import ROOT, figures, flat

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Indented commands need a window, other machines or the user's own files. Fenced ones are run.
FENCE = re.compile(r"^```(\w+)\n(.*?)^```", re.M | re.S)
WITH_EXAMPLES = [
    page if page.stem in ("README", "tutorial") else pytest.param(page, marks=pytest.mark.slow)
    for page in PAGES
    if FENCE.search(page.read_text())
]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_run_and_say_something(page, cli, capsys):
    for language, code in FENCE.findall(page.read_text()):
        if language == "python":
            exec(code, {})
            assert capsys.readouterr().out
        elif language == "sh":
            for program, *arguments in map(shlex.split, code.splitlines()):
                assert program == "fieldlight"
                assert cli(*arguments).out
        else:
            Path(code.split()[1]).write_text(code)  # Its first line is a comment with its name.


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.+)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("methods", fieldlight.pipelines),
        ("results", fieldlight.pipelines),
        ("own-methods", lambda: [*CONTROLLERS, *(option.name for option in COMMON_OPTIONS)]),
        ("displays", lambda: [*load_display("ideal").profile, *(p.stem for p in ROOT.glob("config/displays/*"))]),
        ("figures", lambda: figures("lcd", flat(128), "ccfl-6.4")),
        ("player", lambda: [*VIEWS, *(key for binding in load_bindings() for key in binding.keys)]),
        ("python", lambda: fieldlight.__all__),
    ],
)
def test_a_page_names_all_of_its_subject(page, names):
    text = (ROOT / "docs" / f"{page}.md").read_text()
    assert [name for name in names() if not re.search(f"`{re.escape(name)}[`(]", text)] == []
