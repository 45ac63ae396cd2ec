"""What the overlay's pages say and where, and the fonts that say it. No window is needed."""

import sys
from pathlib import Path

import matplotlib
import numpy as np
import pytest

from fieldlight.arrays import Size
from fieldlight.methods.method import load_method
from fieldlight.player.controls.keys import load_bindings
from fieldlight.player.controls.knobs import knobs_of
from fieldlight.player.overlay import fonts
from fieldlight.player.overlay.glyphs import Glyphs, page_glyphs
from fieldlight.player.overlay.help_page import help_page
from fieldlight.player.overlay.layer import Sheet
from fieldlight.player.overlay.options_page import options_page
from fieldlight.player.overlay.pages import figure_lines
from fieldlight.player.playback.live_figures import LiveReading

# matplotlib's STIX has this hiragana and its DejaVu hasn't, so no system font is needed.
STIX, KANA, NOWHERE = Path(matplotlib.get_data_path(), "fonts/ttf/STIXGeneral.ttf"), "の", "測"
SMALL = [Size(320, 180), Size(480, 270), Size(1280, 720)]


class Transcript(Sheet):
    def __init__(self, size):
        super().__init__(page_glyphs(size, 1), size)
        self.texts, self._boxes = [], []

    def text(self, left, top, text, *colour):
        right, bottom = left + self.glyphs.width(text), top + self.line_height
        assert right <= self.size.width and bottom <= self.size.height, text
        assert not any(left < r and x < right and top < b and y < bottom for x, y, r, b in self._boxes), text
        self._boxes.append((left, top, right, bottom))
        self.texts.append(text)


@pytest.mark.parametrize("size", SMALL)
def test_the_pages_of_help_hold_every_line_whole_at_a_legible_size(size):
    bindings, seen = load_bindings(), set()
    for turns in range(10):
        sheet = Transcript(size)
        help_page(sheet, bindings, turns)
        seen |= set(sheet.texts)
    assert sheet.glyphs.pixels >= 13
    assert {binding.help for binding in bindings} <= seen
    assert not any(text.endswith("…") for text in seen)


@pytest.mark.parametrize("size", SMALL)
def test_the_options_page_scrolls_to_its_cursor_and_leaves_room_for_the_picture(size):
    knobs = knobs_of(load_method("stencil"), {})
    for cursor, knob in enumerate(knobs):
        sheet = Transcript(size)
        assert options_page(sheet, sheet.margin, knobs, cursor, "-p stencil") < 0.6 * size.height
        assert {knob.label, "-p stencil"} <= set(sheet.texts)


def test_a_name_without_spaces_wraps():
    sheet, name = Transcript(SMALL[0]), "a_long_name" * 12
    sheet.label(0, 0, name)
    assert "".join(sheet.texts) == name


def test_statistics_give_units_for_both_sides():
    lines = [text for text, _ in figure_lines([LiveReading(1, 8, 1, 0, 0), LiveReading(0.5, 2, 0.25, 0.1, 3)])]
    assert lines[0] == "break-up 8.00 | 2.00 ΔE00, 1.00 | 0.25 × rgb"
    assert "0.00 | 0.10 ΔE00 mean, 0.0 | 3.0 tail" in lines[1]
    flicker = figure_lines([LiveReading(1, flicker_visibility=9.7, flicker_free_rate=86.6)])[-1][0]
    assert flicker == "display's flicker 9.70 × threshold, unseen from 87 Hz"
    assert "original" in figure_lines([LiveReading(1)])[0][0]


def ink(glyphs, text):
    left, top, right, bottom = glyphs.line(text)[0, 4:].astype(int)
    return glyphs.atlas[top:bottom, left:right]


@pytest.mark.parametrize(
    ("system", "folder"), [("linux", "share/fonts/a"), ("darwin", "Library/Fonts"), ("win32", "Windows/Fonts")]
)
def test_an_installed_font_stands_in_for_a_missing_glyph(system, folder, tmp_path, monkeypatch):
    for name, value in {"HOME": "", "XDG_DATA_DIRS": "share", "WINDIR": "Windows"}.items():
        monkeypatch.setenv(name, str(tmp_path / value))
    monkeypatch.setattr(fonts, "sys", type(sys)("sys"))
    fonts.sys.platform = system
    (tmp_path / folder).mkdir(parents=True)
    (tmp_path / folder / "a-broken.ttf").write_text("not a font")
    (tmp_path / folder / "kana.TTF").write_bytes(STIX.read_bytes())
    glyphs = Glyphs(16)
    assert not np.array_equal(ink(glyphs, KANA), ink(glyphs, "\U00020000"))


def test_installed_fonts_are_listed_once_and_only_when_needed(monkeypatch):
    asked = []
    monkeypatch.setattr(fonts, "font_folders", lambda: asked.append(1) or [])
    glyphs = Glyphs(16)
    glyphs.line("Preparing… ΔE00 × · ↑ ● Привет")
    assert not asked
    assert np.array_equal(ink(glyphs, KANA), ink(glyphs, NOWHERE))
    assert len(asked) == 1


def test_a_decomposed_name_is_drawn_as_a_composed_one():
    glyphs = Glyphs(16)
    assert np.array_equal(glyphs.line("e\u0301"), glyphs.line("é"))
