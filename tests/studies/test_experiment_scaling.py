"""Scaling answers to JOD, against closed forms, SciPy's optimiser and simulated viewers."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats

from fieldlight.studies.experiment import scaling
from fieldlight.studies.experiment.result import result_of
from simulated_viewers import SCORES, coverage, simulated_answers
from support import write

HEADER = "observer,session_id,scene,condition_A,condition_B,is_A_selected"


def scaled(cli, *arguments):
    outcome = cli("experiment", "scale", *arguments, "--json", "-")
    return json.loads(outcome.out), outcome.err


def test_a_preference_of_three_in_four_is_one_jod_with_the_binomial_s_interval():
    jod, low, high = scaling.scale(np.array([[[0, 750], [250, 0]]], float), zero=1)
    assert jod == pytest.approx([1, 0], abs=0.001)
    ends = 1.4826 * stats.norm.ppf(stats.binomtest(750, 1000).proportion_ci(method="wilson"))
    assert (low[0], high[0]) == pytest.approx(ends, abs=0.002)
    assert low[1] == high[1] == 0


@pytest.mark.parametrize("seed", range(5))
def test_the_scores_are_the_most_likely(seed):
    chance = np.random.default_rng(seed)
    wins = chance.integers(0, 4**seed + 2, (6, 6)) * (chance.random((6, 6)) < 0.5) * (1 - np.eye(6))

    def cost(q):
        return -stats.norm.logpdf(q, 0, 5).sum() - (wins * stats.norm.logcdf(np.subtract.outer(q, q) / 1.4826)).sum()

    assert scaling.fit(wins) == pytest.approx(optimize.minimize(cost, np.zeros(6)).x, abs=2e-3)


def test_a_unanimous_pair_is_finite_and_clear_of_zero_and_its_interval_is_no_point():
    jod, low, high = scaling.scale(np.array([[[0, 2], [0, 0]]] * 10, float), zero=1)
    assert 1 < low[0] < jod[0] - 1 < 5 < high[0] < 15


def test_viewers_who_differ_widen_the_interval():
    alike, split = [[[0, 20], [20, 0]]] * 8, [[[0, 36], [4, 0]], [[0, 4], [36, 0]]] * 4
    narrow, wide = (scaling.scale(np.array(wins, float))[2][0] for wins in (alike, split))
    assert wide > 3 * narrow


@pytest.mark.parametrize(("viewers", "taste"), [(1, 0), (10, 0.5)])
def test_simulated_viewers_scores_lie_in_their_intervals_about_95_times_in_100(viewers, taste):
    held, _, singled_out = coverage(80, viewers, taste, resamples=200)
    assert 0.92 <= held <= 0.985
    assert singled_out < 0.04


def test_a_viewer_who_mixed_up_the_keys_is_named():
    answers = simulated_answers(SCORES, 8, seed=0)
    answers = [replace(each, chose_first=each.chose_first != (each.viewer == "v3")) for each in answers]
    viewers = result_of(answers).viewers
    assert [name for name, viewer in viewers.items() if viewer.disagrees] == ["v3"]
    assert viewers["v3"].agreement < 0.4


def test_the_command_scales_several_files_and_draws_a_chart(cli):
    write("1.csv", HEADER + "\n007,1,s,a,b,1" * 30 + "\n007,1,s,b,a,1" * 10)
    write("2.csv", HEADER + "\n1e3,1,s,b,$c$,1" * 30 + "\n1e3,1,s,b,$c$,0" * 10)
    result, said = scaled(cli, "1.csv", "2.csv", "./1.csv", "--reference", "b", "-o", "chart.svg")
    assert {name: round(score["jod"], 1) for name, score in result["conditions"].items()} == {"a": 1, "b": 0, "$c$": -1}
    assert list(result["viewers"]) == ["007", "1e3"]
    assert "80 answers from 2 viewers" in said
    assert "$c$" in Path("chart.svg").read_text()
    cli("experiment", "scale", "1.csv", "--json", "1.csv", "--force", fails=True).refused("also an input")
    cli("experiment", "scale", "1.csv", "--reference", "z", fails=True).refused("unknown reference")


def test_names_that_look_alike_are_pointed_out(cli):
    write("a.csv", f"{HEADER}\n007,1,s,rgb,b,1\n7,1,s,RGB.,b,0\n")
    assert [text.split(": ")[1] for text in scaled(cli, "a.csv")[0]["warnings"][-2:]] == ["007, 7", "RGB., rgb"]


def test_methods_that_never_met_are_refused(cli):
    write("a.csv", f"{HEADER}\nv,1,s,a,b,1\nv,1,s,c,d,0\nv,1,s,e,d,0\n")
    cli("experiment", "scale", "a.csv", "--json", "a.json", fails=True).refused("(a, b) and (c, d, e)")
    assert [path.name for path in Path().iterdir()] == ["a.csv"]


def test_a_mix_of_presentations_is_said_everywhere_and_the_best_figure_is_named(cli):
    header = f"{HEADER},presentation,late_fields,fields,cbu_A,cbu_B,color_error_A,color_error_B"
    write("a.csv", header + "\nv,1,s,a,b,1,sequential,9,100,1,2,3,3" * 3 + "\nv,1,s,a,b,0,eye,0,0,1,2,5,4\n")
    result, said = scaled(cli, "a.csv", "-o", "chart.svg")
    for text in (said, result["warnings"][0], Path("chart.svg").read_text()):
        assert "fields in turn (3)" in text
    assert "in 3 of 4 trials" in result["warnings"][1]
    assert {key: each["predicted"] for key, each in result["figures"].items()} == {"cbu": 0.75, "color_error": 0.625}
    assert "best predicted by cbu." in said
    result, said = scaled(cli, "a.csv", "--presentation", "eye")
    assert result["presentations"] == {"eye": 1}
    assert list(result["conditions"]) == ["b", "a"]
    assert "mix" not in said
