"""The pickers, the options page and the statistics, on the real renderer without a window."""

import shlex
from types import SimpleNamespace

import pytest

import fieldlight
from fieldlight.display.profile import load_display
from fieldlight.engine.cycles import Cycle
from fieldlight.engine.engine import Engine
from fieldlight.errors import FieldlightError
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.eye import Eye
from fieldlight.media.picture import picture_from_array
from fieldlight.methods.method import load_method
from fieldlight.player import state as state_module
from fieldlight.player.controls.knobs import knobs_of
from fieldlight.player.controls.picker import Picker
from fieldlight.player.controls.picker_lists import PickerLists
from fieldlight.player.controls.tuner import Tuner, command_words, knobs_shown
from fieldlight.player.launch import Launch
from fieldlight.player.playback.contexts import RenderContexts
from fieldlight.player.playback.live_figures import LiveFigures
from fieldlight.player.playback.render_thread import RenderThread
from fieldlight.player.state import Choice, State
from support import scene, write


class Desk:
    """A renderer that is never started: each choice is made at once, and is then what is shown."""

    clip = SimpleNamespace(recording=None)
    shown = property(lambda self: self)
    chosen = property(lambda self: self.renderer._chosen)

    def __init__(self, pipeline, display="ideal", **settings):
        self.launch = Launch((), Choice((str(pipeline),), display), (), {str(pipeline): settings})
        self.state = State(self.launch.choice, "eye", Eye(), option_row=0)
        self.renderer = RenderThread(RenderContexts(headless_gpu()), self.launch, self.state)
        self.tuner = Tuner(self.state, self, self.launch.overrides, self.choose)

    def choose(self, choice):
        self.state.choice = choice
        self.renderer.choose(choice)

    def tune(self, label, *keys):
        self.state.option_row = [knob.label for knob in knobs_shown(self.chosen, self.state.choice)].index(label)
        assert all(self.tuner.takes(key) for key in keys)
        return self.chosen.engines[-1].method.options


@pytest.fixture
def desk(monkeypatch):
    monkeypatch.setattr(headless_gpu(), "waits_for_passes", False)
    monkeypatch.setattr("fieldlight.player.playback.contexts._low_priority_gpu", headless_gpu)
    return Desk


def test_the_pickers_mark_just_the_pairs_that_an_engine_refuses():
    choice = Choice(("rgb",), "ideal")
    offers, marks = PickerLists(Launch((), choice, ())), []
    for pipeline in ("rgb", "rgbww", "rgbkkk", "stencil", "lcd", "hdr-max"):
        for entry in offers.displays(choice.with_pipeline(pipeline)):
            try:
                Engine(headless_gpu(), load_method(pipeline), load_display(entry.name))
                refusal = ""
            except FieldlightError as error:
                refusal = str(error)
            assert entry.objection == refusal
            marks.append(bool(refusal))
    assert set(marks) == {True, False}
    picker = Picker(offers.methods(Choice(("lcd",), "hdr-37"))).at("lcd")
    assert picker.selected.name == "lcd"
    assert not picker.matches[0].objection and "colour filters" in picker.matches[-1].objection


def test_a_refusal_ends_with_the_next_success_or_by_itself(desk, monkeypatch):
    desk = desk("rgb")
    desk.choose(Choice(("rgb",), "hdr-37"))
    assert "can't run rgb" in desk.state.notice
    desk.choose(Choice(("rgbw",), "ideal"))
    assert desk.state.notice == ""
    desk.choose(Choice(("rgbw",), "hdr-37"))
    later = state_module.time.perf_counter() + 10
    monkeypatch.setattr(state_module, "time", SimpleNamespace(perf_counter=lambda: later))
    assert desk.state.notice == desk.state.problem == ""


def test_the_words_on_the_page_give_the_method_that_runs(desk):
    desk = desk("stencil", **{"spread-width": "1.5", "dither": "on"})
    assert desk.tune("headroom", "right", "right", "shift+left")["headroom"] == 1.49
    assert desk.tune("spread_width", "left")["spread_width"] == 1.4
    assert desk.tune("zones down", "left")["zones"] == (24, 20)
    assert desk.tune("smoothing", "left", "backspace")["smoothing"] == 0.8
    assert desk.tune("threshold", "right")["threshold"] == 1
    assert not desk.tuner.takes("space")
    _, name, *words = shlex.split(command_words(desk.chosen, desk.launch.overrides))
    settings = dict(word.split("=") for word in words[1::2])
    assert settings.keys() == {"spread_width", "dither", "headroom", "zones"}
    assert load_method(name, settings).options == desk.chosen.engines[0].method.options


def test_one_entry_of_a_list_is_stepped_and_the_list_is_quoted(desk):
    desk = desk("rgbw")
    assert desk.tune("levels 2", "left")["levels"] == [1, 0.95, 1, 1]
    assert command_words(desk.chosen, {}) == "-p rgbw --set 'levels=1 0.95 1 1'"


def test_a_uniform_of_one_s_own_is_an_option(desk):
    body = "for (int f = 0; f < 3; f++) open[f] = gain * t[f];"
    write("own.glsl", f"uniform float gain;\nvoid solve(vec3 t, vec3 b[FIELDS], out float open[CHANNELS]) {{{body}}}")
    desk = desk(write("own.yaml", "fields: R G B\nsolve: own.glsl\nuniforms: {gain: 0.5}"))
    assert desk.tune("gain", "right")["uniforms"] == {"gain": 0.6}


def test_a_python_controller_s_numbers_are_options_and_keep_their_type(desk):
    write("own.py", "import numpy\ndef levels(picture, **_):\n    return numpy.eye(3)[:, None, None]")
    desk = desk(write("own.yaml", "fields: R G B\ncontroller: own.py:levels\nparameters: {gain: 0.8, n: 2, on: true}"))
    assert [knob.label for knob in knobs_shown(desk.chosen, desk.state.choice)] == ["gain", "n"]
    desk.tune("gain", "right")
    assert repr(desk.tune("n", "right")["parameters"]) == repr({"gain": 1.0, "n": 3, "on": True})


def test_a_refused_value_keeps_the_last_good_one(desk):
    desk = desk("hdr-max", "ccfl-6.4", zones="1x1")
    desk.tune("delta", "left")
    options = desk.tune("zones across", "right")
    assert "one white lamp" in desk.state.notice
    assert (options["zones"], options["delta"]) == ((1, 1), 0.95)
    assert desk.state.choice.tuning_of("hdr-max") == {"delta": "0.95"}


@pytest.mark.parametrize("name", ["optimal", "stencil", "transmittance-scaling"])
def test_steps_reach_both_ends_of_each_range_and_stay_valid(name):
    method = load_method(name)
    for index, first in enumerate(knobs_of(method, {})):
        for up, end in ((True, first.range.high), (False, first.range.low)):
            knob = first
            for _ in range(120):
                if knob.value == end:
                    break
                texts = (knob.stepped(up, is_fine) for is_fine in (True, False))
                fine, coarse = (knobs_of(method, {first.key: text})[index] for text in texts)
                assert 0 < (fine.value - knob.value) / (coarse.value - knob.value) <= 1
                knob = coarse
            assert knob.value == end
            assert load_method(name, {knob.key: knob.text}).options[knob.key] is not None


def test_live_figures_are_those_of_measure():
    picture, gpu, options = scene(0, 48, 64), headless_gpu(), {"levels": "1 0.5 1 1"}
    with fieldlight.Processor("rgbw", options=options) as processor:
        processor.process(picture)
        expected = processor.measure(eye_speed=12)
    fields = Engine(gpu, load_method("rgbw", options), load_display("ideal")).render(Cycle(picture_from_array(picture)))
    reading = LiveFigures(gpu).read(fields, Eye(12))._asdict()
    assert reading == pytest.approx({key: expected[key] for key in reading})
    assert reading["color_error_tail"] > reading["color_error"] > 0
