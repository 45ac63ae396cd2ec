"""Users' shaders may name shipped files by the folders of earlier releases."""

import pytest

from fieldlight import resources
from fieldlight.gpu.shader_source import ShaderText


@pytest.mark.parametrize("name", ["pipeline/solves/peel.glsl", "../pipeline/solves/peel.glsl", "solves/peel.glsl"])
def test_a_shipped_file_is_found_and_included_once(tmp_path, name):
    (tmp_path / "my.glsl").write_text(f'#include "{name}"\n#include "engine/solves/peel.glsl"')
    assert (
        ShaderText.read(tmp_path / "my.glsl").code
        == ShaderText.read(resources.SHADERS / "engine/solves/peel.glsl").code
    )


def test_a_user_s_own_folder_of_that_name_comes_first(tmp_path):
    (tmp_path / "pipeline").mkdir()
    (tmp_path / "pipeline/nearest.glsl").write_text("mine")
    (tmp_path / "my.glsl").write_text('#include "pipeline/nearest.glsl"')
    assert ShaderText.read(tmp_path / "my.glsl").code == "mine"
