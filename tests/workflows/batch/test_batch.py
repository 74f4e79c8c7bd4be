"""Batches: real worker processes, killed and resumed, and a real Dask cluster on loopback."""

import csv
import json
import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import psutil
import pytest
import trimesh
from support import run

from gearcad import Gear, InputError, Pair, run_batch
from gearcad.workflows.batch.jobs import parse_range

PAIR = Pair(module=1, face_width=3, pinion={"teeth": 20}, wheel={"teeth": 30})
# Takes far longer than any test here waits.
SLOW = "slow,5000,0.01"


def statuses(result):
    return [row["status"] for row in result.rows]


def until(condition):
    for _ in range(2400):
        if found := condition():
            return found
        time.sleep(0.05)
    raise AssertionError("it never happened")


def workers_of(parent):
    def is_worker(process):
        try:
            return "gearcad.workflows.batch.worker" in process.cmdline()
        except psutil.Error:
            return False

    return [child for child in psutil.Process(parent).children(recursive=True) if is_worker(child)]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "base.toml").write_text(PAIR.to_toml())
    return tmp_path


def started(folder, rows, *options):
    (folder / "t.csv").write_text("\n".join(["name,wheel.teeth,mounting.eccentricity", *rows]))
    command = ["batch", "t.csv", "--base=base.toml", "--workers=1", "-o", "out", "--json", *options]
    return subprocess.Popen(
        [sys.executable, "-m", "gearcad", *command],
        cwd=folder,
        # A test run in the background hands down an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def test_each_row_has_its_own_verdict(folder):
    names = ['=SUM(1)/"기어"\nx', "../up", "../up"]
    with (folder / "t.csv").open("w", newline="", encoding="utf-8") as file:
        rows = zip(names, [20, 20, "many"], [0, 1.6, 0])
        csv.writer(file).writerows([["name", "pinion.teeth", "pinion.shift"], *rows])
    done = run("batch", "t.csv", "--base", "base.toml", cwd=folder)
    assert done.returncode == 1
    assert "1 ok, 1 failed, 1 invalid" in done.stdout
    out = folder / "output" / "t"
    with (out / "summary.csv").open(newline="", encoding="utf-8-sig") as file:
        good, weak, bad = csv.DictReader(file)
    assert (good["name"], good["result.ratio"]) == (f"'{names[0]}", "-1.5")
    assert "contact_ratio" in weak["messages"]
    assert (bad["source"], bad["messages"][:13]) == ("row 4", "pinion.teeth:")
    assert json.loads((out / good["folder"] / "report.json").read_text())["name"] == names[0]
    assert {path.parent.parent for path in folder.rglob("report.json")} == {out}
    suite = ElementTree.parse(out / "junit.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "1"]


def test_a_rerun_redoes_only_what_is_missing_or_changed(tmp_path):
    designs, out = tmp_path / "designs", tmp_path / "out"
    designs.mkdir()
    for name in "abc":
        (designs / f"{name}.toml").write_text(Gear(module=1, teeth=20, face_width=3).to_toml())
    (designs / "d.toml").write_text("not toml")
    assert statuses(run_batch(designs, out, "build", formats=["stl"])) == ["ok"] * 3 + ["invalid"]
    (designs / "a.toml").write_text(Gear(module=1, teeth=20, face_width=3, shift=2).to_toml())
    (out / "b" / "gear.stl").write_bytes(b"cut short")
    again = run_batch(designs, out, "build", formats=["stl"])
    assert [row["reused"] for row in again.rows] == [False, False, True, False]
    assert not (out / "a" / "gear.stl").exists(), "it belonged to the earlier design"
    assert trimesh.load_mesh(out / "b" / "gear.stl").is_volume
    run_batch(designs, out, "check")
    assert (out / "b" / "gear.stl").exists(), "the design is the same"


def test_ranges(folder):
    vary = dict(
        [parse_range("mounting.center_distance_error=-0.1:0:0.1"), parse_range("backlash=0.02")]
    )
    result = run_batch(folder / "base.toml", folder / "out", "sweep", vary=vary, steps=6)
    assert [row["figures"]["interference"] for row in result.rows] == [True, False]
    assert parse_range("x=0:0.3:0.1") == ("x", [0, 0.1, 0.2, 0.3])
    for text in ("x=1:5:0", "x=5:1", "x", "x=0:1:0.000001"):
        with pytest.raises(InputError):
            parse_range(text)
    with pytest.raises(InputError, match="limit is 100,000"):
        run_batch("spur", folder, vary={"teeth": range(1000), "module": range(1000)})


def test_a_timeout_fails_its_row_alone(folder):
    (folder / "t.csv").write_text(f"name,wheel.teeth,mounting.eccentricity\n{SLOW}\nbad,2,0")
    result = run_batch(
        folder / "t.csv", folder / "out", "sweep", base=folder / "base.toml", timeout=0.5
    )
    assert statuses(result) == ["timeout", "invalid"]
    assert not workers_of(None)


def test_a_crash_fails_its_row_alone(folder):
    batch = started(folder, [SLOW, "next,30,0"], "--run=sweep", "--steps=6")
    until(lambda: workers_of(batch.pid))[0].send_signal(signal.SIGSEGV)
    rows = json.loads(batch.communicate(timeout=200)[0])["designs"]
    assert ([row["status"] for row in rows], batch.returncode) == (["crashed", "ok"], 1)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_resumes(folder, how):
    batch = started(folder, ["first,30,0", SLOW], "--run=sweep", "--steps=6")
    until((folder / "out" / "first" / "result.json").exists)
    (worker,) = workers_of(batch.pid)
    batch.send_signal(how)
    assert "Traceback" not in batch.communicate(timeout=60)[1]
    assert batch.returncode in (130, -signal.SIGKILL)
    until(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)
    assert not (folder / "out" / "slow").exists()
    batch = started(folder, ["new,31,0", "first,30,0"], "--run=sweep", "--steps=6")
    rows = json.loads(batch.communicate(timeout=200)[0])["designs"]
    assert ([row["reused"] for row in rows], batch.returncode) == ([False, True], 0)


def test_on_a_dask_cluster_that_loses_a_worker(folder):
    from distributed import LocalCluster

    designs = folder / "designs"
    designs.mkdir()
    PAIR.build(designs, ["stl"], html=False)
    (designs / "files.toml").write_text(
        'kind = "assembly"\nparts = [{ file = "pinion.stl", speed = 1 }, '
        '{ file = "wheel.stl", speed = "-2/3", origin = [25, 0, 0], phase = "auto" }]'
    )
    for teeth in (31, 32):
        (designs / f"pair{teeth}.toml").write_text(PAIR.changed({"wheel.teeth": teeth}).to_toml())
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "local_directory": str(folder / "dask"),
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster:
        killed = []

        def kill_one(_task, _share):
            if not killed and (found := workers_of(None)):
                killed.append(found[0].parent())
                killed[0].kill()

        address = cluster.scheduler_address
        result = run_batch(
            designs, folder / "out", "sweep", steps=6, scheduler=address, progress=kill_one
        )
    assert statuses(result) == ["ok"] * 3, result.rows
    assert killed
    assert json.loads((folder / "out" / "files" / "report.json").read_text())["meshes"][0][
        "engaged"
    ]


def test_the_summary_shows_the_value_that_was_used(folder):
    (folder / "t.csv").write_text("name,Pinion.Teeth\nx,24\n")
    overrides = {"pinion.teeth": 25}
    run_batch(folder / "t.csv", folder / "out", base=folder / "base.toml", overrides=overrides)
    with (folder / "out" / "summary.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert (row["pinion.teeth"], float(row["result.ratio"])) == ("25", pytest.approx(-30 / 25))


def test_a_range_of_fractions_needs_its_step():
    with pytest.raises(InputError, match="needs a step"):
        parse_range("backlash=0.05:0.1")
