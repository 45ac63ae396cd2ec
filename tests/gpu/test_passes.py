"""A pass depends only on what it is given, and OpenGL's errors are noticed."""

import gc
import subprocess
import sys

import moderngl
import numpy as np
import pytest

import fieldlight
from fieldlight.arrays import Size
from fieldlight.display.spread import Spread
from fieldlight.gpu import context
from fieldlight.gpu.download import Download
from fieldlight.gpu.headless import headless_gpu
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.panel import zone_inputs
from fieldlight.gpu.shader_source import ShaderText
from support import flat, shown, write


@pytest.fixture
def gpu():
    with headless_gpu() as gpu:
        yield gpu


@pytest.fixture
def draw(gpu, monkeypatch, request):
    """Runs a fragment shader that is given as text."""
    shipped = context.shipped

    def run(code, inputs, size):
        name = request.node.name
        own = ShaderText.read(write("own.frag", code))
        monkeypatch.setattr(context, "shipped", lambda file: own if file == f"{name}.frag" else shipped(file))
        return Download(gpu, gpu.draw(name, inputs, gpu.images.target(size)), np.array).result()

    return run


def test_a_pixel_takes_the_block_that_holds_its_centre(gpu, draw):
    code = """#include "zones.glsl"
    ZONE_VALUES(index, 1);
    out vec4 colour;
    void main() { colour = ZONE_VALUE(index, 0, gl_FragCoord.xy); }"""
    random = np.random.default_rng(0)
    # The first three put centres exactly on borders.
    for pixels, zones in [(3, 2), (1001, 14), (16383, 254), *random.integers(2, (8000, 250), (30, 2)).tolist()]:
        expected = (2 * np.arange(pixels) + 1) * zones // (2 * pixels)
        for size, shape in ((Size(pixels, 1), (1, 1, zones, 4)), (Size(1, pixels), (1, zones, 1, 4))):
            values = np.arange(zones).repeat(4).reshape(shape)
            found = draw(code, zone_inputs(gpu, "index", values, Spread("block"), size), size)
            assert np.array_equal(found[..., 0].ravel(), expected), (size, zones)


def test_samplers_that_are_given_nothing_read_zero(gpu, draw):
    code = """uniform sampler2D given, missing;
    uniform sampler2DArray layers;
    out vec4 colour;
    void main() {
        colour = vec4(texture(given, vec2(0.5)).r, texture(missing, vec2(0.5)).r, texture(layers, vec3(0.5)).r, 1.0);
    }"""
    ones = np.ones((1, 1, 4), np.float32)
    image, layers = gpu.images.upload(ones), gpu.images.upload(ones[None])
    everything = Inputs({"given": image, "missing": image, "layers": layers})
    for inputs, expected in [(Inputs({"given": image}), [1, 0, 0, 1]), (everything, [1, 1, 1, 1])] * 2:
        assert draw(code, inputs, Size(1, 1)).ravel().tolist() == expected


@pytest.mark.parametrize(("declaration", "code"), [("open", 0), ("open = 1.0", 255)])
def test_one_processors_uniform_does_not_reach_the_next(declaration, code):
    write(
        "own.glsl",
        f"""uniform float {declaration};
        void solve(vec3 target, vec3 backlight[FIELDS], out float transmittance[CHANNELS]) {{
            for (int i = 0; i < CHANNELS; i++) transmittance[i] = open;
        }}""",
    )
    given = write("given.yaml", "fields: R G B\nsolve: own.glsl\nuniforms: {open: 0.5}")
    unset = write("unset.yaml", "fields: R G B\nsolve: own.glsl")
    assert [shown(method, flat(100)).lc.max() for method in (given, unset, given)] == [188, code, 188]


def test_an_error_names_its_pass_when_checks_are_on(gpu, draw):
    gpu.images.target(Size(1, 1))  # Now in the pool, so that the draw is the first to check.
    gpu._context.enable_direct(0xFFFF)
    with pytest.raises(RuntimeError, match="GL_INVALID_ENUM while drawing"):
        draw("out vec4 colour; void main() { colour = vec4(1.0); }", Inputs(), Size(1, 1))


def test_an_error_is_otherwise_one_warning(gpu, monkeypatch, caplog):
    monkeypatch.setattr(gpu.errors, "is_strict", False)
    for _ in range(2):
        gpu._context.enable_direct(0xFFFF)
        shown("rgb", flat(100))
    assert caplog.text.count("GL_INVALID_ENUM") == 1


def test_running_out_of_memory_names_the_fix(gpu, monkeypatch):
    flags = ["GL_OUT_OF_MEMORY"]
    monkeypatch.setattr(moderngl.Context, "error", property(lambda _: flags.pop() if flags else "GL_NO_ERROR"))
    with pytest.raises(fieldlight.FieldlightError, match=r"out of memory .*123.45.* --size"):
        gpu.images.target(Size(123, 45))


def test_an_image_freed_with_a_reference_cycle_can_be_lent_again(gpu):
    cycle = [gpu.images.upload(np.zeros((7, 11, 4), np.uint8))]
    cycle.append(cycle)
    del cycle
    gc.collect()
    gpu._context.gc()
    pixels = np.full((7, 11, 4), 9, np.uint8)
    assert gpu.images.upload(pixels).textures[0].read() == pixels.tobytes()


def flat_inputs_were_used(gpu):
    return next(reversed(gpu._programs.values())).has_flat_inputs


def test_a_large_pass_gets_every_kind_of_uniform_as_it_was_given(gpu, draw):
    code = """uniform float preset = 7.0, single[1], long_tail[9];
    uniform mat3x2 matrix;
    uniform ivec2 pair;
    uniform bool flag;
    out vec4 colour;
    void main() { colour = vec4(matrix * vec3(preset, single[0], long_tail[2]), pair.y, flag); }"""
    matrix = np.array([[1, 10, 100], [2, 0, -1]])
    given = {"single": np.array([3]), "long_tail": np.arange(9), "matrix": matrix, "pair": (1, -2), "flag": True}
    assert (draw(code, Inputs(given), Size(100, 50)) == (237, 12, -2, 1)).all()
    assert flat_inputs_were_used(gpu) == bool(gpu.flat_inputs)


def test_a_large_pass_may_have_more_uniforms_than_a_vertex_carries(gpu, draw):
    code = """uniform vec4 table[100];
    out vec4 colour;
    void main() { colour = table[int(gl_FragCoord.x)]; }"""
    table = np.arange(400).reshape(100, 4)
    assert (draw(code, Inputs({"table": table}), Size(100, 50)) == table).all()
    assert not flat_inputs_were_used(gpu)


def test_ctrl_c_while_a_shader_is_linked_is_an_ordinary_interrupt():
    script = """
import signal, _moderngl, numpy, fieldlight
signal.signal(signal.SIGINT, signal.default_int_handler)  # A job in the background starts with it ignored.
make, black = _moderngl.make_uniform, numpy.zeros((8, 8, 3), numpy.uint8)
_moderngl.make_uniform = lambda *arguments: signal.raise_signal(signal.SIGINT) or make(*arguments)
try:
    fieldlight.Processor("rgb").process(black)
except KeyboardInterrupt:
    _moderngl.make_uniform = make
    print(*fieldlight.Processor("rgb").process(black).names)
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (ended.returncode, ended.stdout) == (0, "R G B\n"), ended.stderr
