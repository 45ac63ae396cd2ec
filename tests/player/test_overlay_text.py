"""What the overlay's pages say and where, and the fonts that say it. No window is needed."""

import sys
from pathlib import Path

import matplotlib
import numpy as np
import pytest

from fieldlight import resources
from fieldlight.arrays import Size
from fieldlight.methods.method import load_method
from fieldlight.player.controls.keys import load_bindings
from fieldlight.player.controls.knobs import knobs_of
from fieldlight.player.overlay import fonts
from fieldlight.player.overlay.captions import Caption, opacity_after, split_captions
from fieldlight.player.overlay.glyphs import Glyphs, glyphs_for, page_glyphs
from fieldlight.player.overlay.help_page import help_page
from fieldlight.player.overlay.layer import Sheet
from fieldlight.player.overlay.options_page import options_page
from fieldlight.player.overlay.statistics import figure_table
from fieldlight.player.playback.live_figures import LiveReading
from fieldlight.settings.defaults import load_defaults

# matplotlib's STIX has this hiragana and its DejaVu hasn't, so no system font is needed.
STIX, KANA, NOWHERE = Path(matplotlib.get_data_path(), "fonts/ttf/STIXGeneral.ttf"), "の", "測"
HOTKEYS = load_defaults()["hotkey_pipelines"]
SMALL = [Size(320, 180), Size(480, 270), Size(1280, 720)]


class Transcript(Sheet):
    def __init__(self, size, glyphs=page_glyphs):
        super().__init__(glyphs(size, 1), size)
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
    for turns in range(15):
        sheet = Transcript(size)
        help_page(sheet, bindings, HOTKEYS, turns)
        seen |= set(sheet.texts)
    assert sheet.glyphs.pixels >= 13
    assert {*HOTKEYS, *(binding.help for binding in bindings if binding.action != "method")} <= seen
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


def help_text(hotkeys):
    sheet = Transcript(Size(1920, 1080))
    help_page(sheet, load_bindings(), hotkeys, 0)
    return "|".join(sheet.texts)


def test_help_begins_with_each_key_s_method_and_then_the_views():
    text = help_text(HOTKEYS)
    assert text.startswith("Methods|1|rgb|2|rgbw|")
    assert "|8|optimal|b|optimal-global|Views|v|next view|" in text


def test_help_follows_the_user_s_own_keys_and_methods():
    resources.user_config().mkdir(parents=True, exist_ok=True)
    (resources.user_config() / "keys.yaml").write_text("pause: {keys: ['2'], help: wait}")
    text = help_text(["lpd", "rgb", "my/own.yaml"])
    assert text.startswith("Methods|1|lpd|3|own|Views|")
    assert "|Playing|2|wait|" in text


@pytest.mark.parametrize("size", SMALL)
def test_statistics_name_both_sides_and_give_units(size):
    sheet = Transcript(size, glyphs_for)
    figure_table(
        sheet, 0, ["rgb", "optimal"], [LiveReading(1, 8, 1, 0, 0, 9.7, 86.6), LiveReading(0.5, 2, 0.25, 0.1, 3)]
    )
    text = " ".join(filter(None, sheet.texts))
    assert text.startswith("rgb optimal break-up 8.00 2.00 ΔE00 1.00 0.25 × rgb colour error 0.00 0.10 ΔE00 mean")
    assert text.endswith("display's flicker 9.70 0.00 × threshold unseen from 87 0 Hz")


def test_statistics_say_what_needs_the_original():
    sheet = Transcript(SMALL[1])
    figure_table(sheet, 0, ["rgb"], [LiveReading(1)])
    assert "break-up" not in sheet.texts
    assert "original" in sheet.texts[-1]


@pytest.mark.parametrize("size", SMALL)
@pytest.mark.parametrize("divider", [0.02, 0.2, 0.5, 0.98])
def test_captions_keep_to_their_sides(size, divider):
    sheet, x = Transcript(size, glyphs_for), divider * size.width
    split_captions(sheet, divider, [Caption("optimal: ours", load_method("optimal").options["summary"])] * 2, 0)
    assert sheet.texts
    assert all(left >= 0 and (right < x or left > x) for left, _, right, _ in sheet._boxes)


def test_a_line_fades_gradually_and_for_good():
    opacity = np.array([opacity_after(seconds) for seconds in np.arange(0, 20, 0.1)])
    assert (opacity[:50] == 1).all() and opacity[-1] == 0
    assert np.diff(opacity).min() > -0.1 and np.diff(opacity).max() <= 0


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
