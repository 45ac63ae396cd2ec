"""A blind test's plan, and its file of answers."""

from collections import Counter
from contextlib import closing
from itertools import permutations
from pathlib import Path

import pytest

from fieldlight.errors import FieldlightError
from fieldlight.measure.eye import Eye
from fieldlight.media.excerpt import Excerpt
from fieldlight.studies.comparison.runner import Runner
from fieldlight.studies.comparison.setups import panels_of
from fieldlight.studies.experiment.answer_log import AnswerLog
from fieldlight.studies.experiment.answers import read_all, read_answers
from fieldlight.studies.experiment.plan import Pair, plan, still_to_ask
from fieldlight.studies.experiment.sitting import Sitting
from fieldlight.studies.experiment.stimuli import Stimuli, methods_of, scenes_of
from support import bar, save

FILE = Path("answers.csv")
PLAIN = "observer,session_id,scene,condition_A,condition_B,is_A_selected\n007,1,s,a,b,1\né,1,s,b,c,0\n"


def add(*viewers):
    with closing(AnswerLog(FILE)) as log:
        for viewer in viewers:
            row = {"observer": viewer, "condition_A": "a", "condition_B": "-b", "is_A_selected": 1}
            log.add(row | {"presentation": "eye", "time": "2020-01-01"})


def viewers():
    return [answer.viewer for answer in read_answers(FILE)]


@pytest.mark.parametrize("methods", ["ab", "abc", "abcd", "abcde"])
def test_the_plan_is_balanced(methods):
    pairs = plan("xyz", methods, 2, 0, "v")
    assert sorted(pairs) == sorted(Pair(scene, *two) for scene in "xyz" for two in permutations(methods, 2))
    block = pairs[: len(pairs) // 2]
    assert {pair.swapped() for pair in block} == set(pairs) - set(block)
    first, second = (Counter((pair.scene, pair[side]) for pair in block) for side in (1, 2))
    assert all(abs(first[key] - second[key]) <= 1 for key in first + second)


def test_the_plan_follows_from_the_seed_and_the_viewer_alone():
    assert plan("xy", "abc", 2, 0, "7") == plan("yx", "cab", 2, 0, "7")
    assert len({tuple(plan("xy", "abc", 2, *key)) for key in ((0, "7"), (1, "7"), (0, "007"))}) == 3


def test_answers_still_count_when_the_plan_has_changed():
    pairs = plan("xy", "abc", 3, 0, "v")
    assert still_to_ask(pairs, pairs[:14]) == pairs[14:]
    left = still_to_ask(plan("xy", "abcd", 3, 5, "v"), pairs)
    assert len(left) == 18
    assert all("d" in pair for pair in left)


def test_ids_stay_text_and_come_back_as_they_were():
    ids = ["007", "1e3", "=cmd", "'=cmd", "''@x", "'quoted'", "-1", 'a,"b";c', "#1", "NA", "observer", "观众"]
    add(*ids)
    assert viewers() == ids
    assert read_answers(FILE)[0].pair.second == "-b"
    assert not any(line.startswith(tuple("=+-@")) or ",-" in line for line in FILE.read_text().splitlines())


def test_a_file_cut_anywhere_in_its_last_line_loses_nothing():
    add("é", "ü")
    whole = FILE.read_bytes()
    start = whole.index("ü".encode())
    for end in range(start, len(whole)):
        FILE.write_bytes(whole[:end])
        add("next")
        if viewers() != ["é", "ü", "next"]:
            assert viewers() == ["é", "next"]
            assert b"".join(path.read_bytes() for path in Path().glob("*cut-off*")) == whole[start:end]
        for path in Path().glob("*cut-off*"):
            path.unlink()


def test_a_second_run_is_kept_out_and_a_file_that_was_replaced_is_noticed():
    with closing(AnswerLog(FILE)) as log:
        with pytest.raises(FieldlightError, match="another run"):
            AnswerLog(FILE)
        log.add({"observer": "a"})
        FILE.rename("moved.csv")
        with pytest.raises(FieldlightError, match="moved or replaced"):
            log.add({"observer": "b"})


def test_a_copy_of_our_answers_counts_once():
    add("a", "b")
    Path("copy.csv").write_bytes(FILE.read_bytes())
    assert len(read_all([FILE, Path("copy.csv")])) == 2


@pytest.mark.parametrize(
    "saved",
    [
        PLAIN.replace(",", ";").replace("\n", "\r\n").encode("utf-8-sig"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        f"Our test, day 1\n\n{PLAIN},,,,,\nend of day\n".encode("cp1252"),
        PLAIN.replace(",1\n", ", TRUE\n").replace(",0\n", ",0.0").replace("condition_A", "Condition A").encode(),
        PLAIN.replace(
            "é,1,s,b,c,0", "is_A_selected,observer,scene,session_id,condition_A,condition_B\n0,é,s,1,b,c"
        ).encode(),
        f"{PLAIN}x,1,s,a,".encode(),
        PLAIN.replace("selected", "selected,note").replace("b,1", 'b,1e+00,"sat closer,\nand blinked"').encode(),
    ],
)
def test_answers_read_the_same_however_they_were_saved(saved):
    FILE.write_bytes(saved)
    assert [(each.viewer, *each.pair, each.chose_first) for each in read_answers(FILE)] == [
        ("007", "s", "a", "b", True),
        ("é", "s", "b", "c", False),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PLAIN.replace("c,0", "c,2"), "answers.csv:3: is_A_selected is '2'"),
        (PLAIN.replace("a,b,1", "a,b,"), "answers.csv:2: is_A_selected is empty"),
        (PLAIN.replace("a,b,1", "a,b,1,0"), "7 values for 6 columns"),
        (PLAIN.replace("is_A_selected", "selection"), "missing columns: is_A_selected"),
        (PLAIN.replace("scene", "observer"), "twice"),
        (PLAIN.splitlines()[0], "no answers"),
        (PLAIN.replace("007", '"007'), "answers.csv:2: a quotation mark"),
        ("", "empty"),
    ],
)
def test_unclear_answers_are_refused(cli, text, words):
    FILE.write_text(text, "utf-8")
    cli("experiment", "scale", FILE, fails=True).refused(words)


def test_a_count_with_its_thousands_parted_is_no_fraction():
    FILE.write_text("observer;condition_A;condition_B;is_A_selected;late_fields;fields\nv;a;b;1;144;1.440\n")
    assert read_answers(FILE)[0].late_share == 0.1


@pytest.mark.slow
def test_a_sitting_keeps_our_figures_goes_on_later_and_refuses_other_settings():
    save(bar((255, 255, 255)), Path("bar.png"))

    def sitting(log, viewer, eye=Eye()):
        (panel,) = panels_of(["ideal"], [], {})
        scenes = scenes_of(["bar.png"], Excerpt(), 3)
        return Sitting(
            log, Stimuli(scenes, methods_of(["rgb", "lcd"], {}, panel), panel, eye, Excerpt(), 3), viewer, 2, 0
        )

    with closing(AnswerLog(FILE)) as log:
        first = sitting(log, "007")
        first.measure(Runner())
        first.keep(Pair("bar.png", "lcd", "rgb"), True, {"presentation": "eye"})
    with closing(AnswerLog(FILE)) as log:
        # The still was given a pan, or there would be nothing to follow.
        lcd, rgb = log.earlier[0].figures["cbu_following"]
        assert lcd < 0.01 < 0.3 < rgb
        assert sitting(log, "007").left == [Pair("bar.png", "rgb", "lcd")]
        assert len(sitting(log, "7").left) == 2
        with pytest.raises(FieldlightError, match="another pipeline, display, eye"):
            sitting(log, "7", Eye(speed=5))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["pattern:bars", "-p", "rgb"], "two methods"),
        (["pattern:bars", "-p", "rgb,rgbw", "--viewer", " "], "--viewer"),
        (["-", "-p", "rgb,rgbw"], "each method in turn"),
        (["missing.png", "-p", "rgb,rgbw"], "no such file"),
        (["pattern:bars", "-p", "rgb,rgbw", "-o", "other.csv"], "does not start with the header"),
        (["pattern:bars", "-p", "rgb,rgbw"], "no screen"),
    ],
)
def test_a_run_that_can_t_start_changes_no_file(cli, arguments, words):
    Path("other.csv").write_text(PLAIN, "utf-8")
    cli("experiment", "run", "--viewer", "v", "-o", FILE, *arguments, fails=True).refused(words)
    assert {path.name: path.read_text("utf-8") for path in Path().iterdir()} == {"other.csv": PLAIN}
