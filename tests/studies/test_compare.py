import csv
import json
import os
import re
import signal
import subprocess
import sys
from contextlib import ExitStack
from html.parser import HTMLParser
from pathlib import Path

import pytest

from fieldlight.studies.comparison import runner
from support import FIELDLIGHT, encode, figures, ratio, save, scene, wait_for, write


@pytest.fixture
def corpus(tmp_path):
    (tmp_path / "corpus/deeper").mkdir(parents=True)
    write("corpus/notes.txt", "not media")
    pictures = [scene(0, 48, 64), scene(1, 48, 64)]
    save(pictures[0], "corpus/a.png")
    save(pictures[1], "corpus/deeper/b.png")
    return pictures


def results(path="r.json"):
    return json.loads(Path(path).read_text())["results"]


def test_methods_are_ranked_by_the_figures_that_python_gives(cli, corpus):
    out = cli("compare", "corpus", "-p", "rgb,rgbd,rgbw", "--eye-speed", 12, "--json", "r.json", "--csv", "r.csv").out
    assert [line.split()[1] for line in out.splitlines()[1:]] == ["rgbd", "rgbw", "rgb"]
    expected = figures("rgbd", corpus, frames=8, eye={"eye_speed": 12})
    best = results()[0]
    assert best["cbu_ratio"] == pytest.approx(ratio(expected))
    assert [each["power"] for each in best["inputs"]] == pytest.approx(expected["power"])
    rows = list(csv.DictReader(Path("r.csv").read_text().splitlines()))
    assert [row["input"] for row in rows if row["pipeline"] == "rgbd"] == [
        "(all)",
        "corpus/a.png",
        "corpus/deeper/b.png",
    ]
    assert float(rows[0]["cbu"]) == pytest.approx(best["cbu"])


def test_a_video_s_series_shows_the_search_settling_after_a_cut(cli):
    clip = [scene(1, 48, 64, (1, 0.8, 0.3))] * 4 + [scene(2, 48, 64, (0.3, 0.7, 1))] * 6
    cli("compare", encode(clip, "cut.mkv"), "-p", "rgbd", "--json", "r.json")
    cbu = results()[0]["inputs"][0]["series"]["cbu"]
    assert len(cbu) == 10
    assert cbu[4] > 1.2 * cbu[7]
    cli("compare", "cut.mkv", "-p", "rgbd", "--every", 3, "--json", "r.json", "--force")
    assert results()[0]["inputs"][0]["series"]["cbu"] == cbu[::3]


def test_a_sweep_goes_to_the_pipelines_that_take_it(cli, corpus):
    cli("compare", "corpus/a.png", "-p", "rgbd,dfsc-4x4", "--set", "zones=2x2,8x4", "--json", "r.json")
    by_label = {row["label"]: row["cbu"] for row in results()}
    assert by_label.keys() == {"rgbd", "dfsc-4x4 zones=2x2", "dfsc-4x4 zones=8x4"}
    assert by_label["dfsc-4x4 zones=8x4"] == figures("dfsc-4x4", corpus[0], zones="8x4")["cbu"]
    cli("compare", "corpus", "-p", "stencil", "--set", "zones=2x2,200x2", fails=True).refused("200x2")


def test_a_bad_file_is_reported_and_the_rest_are_kept(cli, corpus):
    write("corpus/broken.mp4", "nothing of the kind")
    outcome = cli("compare", "corpus", "-p", "rgb,rgbw", "--json", "r.json", fails=True)
    assert (outcome.status, outcome.err.count("corpus/broken.mp4")) == (2, 1)
    assert [len(row["inputs"]) for row in results()] == [2, 2]
    assert json.loads(Path("r.json").read_text())["failures"][0]["input"] == "corpus/broken.mp4"


def test_a_rerun_does_only_what_is_new(cli, corpus, own_home, monkeypatch):
    ran, run_trial = [], runner.run_trial
    monkeypatch.setattr(runner, "run_trial", lambda trial, tick: ran.append(trial) or run_trial(trial, tick))

    def trials_run(*more):
        ran.clear()
        cli("compare", "corpus", "-p", "rgb,own.yaml", *more)
        return len(ran)

    write("own.yaml", "fields: R G B W")
    assert [trials_run(), trials_run(), trials_run("--eye-speed", 8), trials_run("--no-cache")] == [4, 0, 4, 4]
    write("own.yaml", "fields: R G B Y")
    assert trials_run() == 2
    save(corpus[1], "corpus/a.png")
    assert trials_run() == 2
    for path in (own_home / "cache").rglob("*.json"):
        path.write_text('{"figures": ')
    assert trials_run() == 4


def test_outputs_replace_nothing_unasked(cli, corpus):
    write("r.json", "mine")
    cli("compare", "corpus", "--json", "r.json", fails=True).refused("r.json", "--force")
    cli("compare", "corpus/a.png", "--csv", "corpus/a.png", "--force", fails=True).refused("also an input")
    assert Path("r.json").read_text() == "mine"


def test_the_report_is_self_contained_and_names_stay_text(cli):
    name = '=<b onload="x">$a_^$.mkv'
    encode([scene(n, 48, 64) for n in range(3)], name)
    write("own.yaml", "name: '@<i>$\\oops$'\nsummary: <script>1</script>\nfields: R G B W")
    cli("compare", name, "-p", "rgb,own.yaml", "--report", "r.html", "--csv", "r.csv")
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, pairs: tags.append((tag, dict(pairs))), texts.append
    parser.feed(Path("r.html").read_text())
    sources = [attributes["src"] for tag, attributes in tags if tag == "img"]
    assert len(sources) == 2 + 2 * 4
    assert all(source.startswith("data:image/") for source in sources)
    assert not [tag for tag, attributes in tags if tag in ("script", "i", "link") or "onload" in attributes]
    assert name in texts
    cells = [cell for row in csv.reader(Path("r.csv").read_text().splitlines()) for cell in row]
    assert f"'{name}" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "@"))]


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_results(cli, tmp_path):
    clips = [encode([scene(n + seed, 48, 64) for n in range(12)], f"{seed}.mkv") for seed in range(6)]
    command = ["compare", *clips, "-p", "rgbw,rgbd"]
    cli(*command, "--no-cache", "--json", "local.json")
    with ExitStack() as running:

        def start(*arguments, log):
            process = subprocess.Popen(arguments, stderr=running.enter_context(Path(log).open("w")))
            running.callback(process.wait)
            running.callback(process.kill)
            return process

        dask, loopback = (sys.executable, "-m", "dask"), ("--host", "127.0.0.1", "--no-dashboard")
        loopback += ("--dashboard-address", "127.0.0.1:0")
        start(*dask, "scheduler", *loopback, "--port", "0", log="scheduler.log")
        address = wait_for(lambda: re.search(r"tcp://127.0.0.1:\d+", Path("scheduler.log").read_text()))[0]
        worker = (*dask, "worker", address, *loopback, "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path)
        first = start(*worker, log="first.log")
        run = start(*FIELDLIGHT, *command, "--scheduler", address, "--cache", "kept", "--json", "r.json", log="run.log")
        wait_for(lambda: any(Path("kept").glob("[!.]*.json")), Path("run.log").read_text)
        os.kill(first.pid, signal.SIGKILL)
        assert len(list(Path("kept").glob("*.json"))) < 12
        start(*worker, log="second.log")
        assert run.wait(120) == 0, Path("run.log").read_text()
    assert results() == results("local.json")


def test_a_scheduler_address_that_makes_no_sense(cli, corpus):
    cli("compare", "corpus", "--scheduler", "nonsense://127.0.0.1:1", fails=True).refused("dask scheduler")
