"""Batches whose folder, disk or cluster fails them."""

import errno
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import gearcad
from gearcad import InputError, load, run_batch
from gearcad.workflows.batch.task import Settings, perform, task_for
from gearcad.writers.folder import held


def test_a_second_batch_in_one_folder_is_refused(tmp_path):
    with held(tmp_path / ".batch.lock"), pytest.raises(InputError, match="another batch"):
        run_batch("spur", tmp_path)
    assert run_batch("spur", tmp_path).ok


def test_a_full_disk_is_not_the_fault_of_the_design(tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    task = task_for(load("spur"), Settings())
    monkeypatch.setattr(Path, "write_text", full)
    outcome = perform(task, tmp_path)
    assert outcome.status == "crashed"
    assert "TMPDIR" in outcome.messages[0]


@pytest.mark.parametrize("fault", ["no workers", "lost"])
def test_a_cluster_that_cannot_work_ends_in_a_summary(tmp_path, fault):
    from distributed import LocalCluster

    said = []
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:

        def progress(text, _share):
            said.append(text)
            if fault == "lost" and len(said) > 2:
                cluster.close()

        address, patience = cluster.scheduler_address, 2 if fault == "no workers" else 60
        run_batch("spur", tmp_path, scheduler=address, timeout=patience, progress=progress)
    (row,) = json.loads((tmp_path / "summary.json").read_text())["designs"]
    assert row["status"] == "crashed"
    assert fault in str(row["messages"])
    assert any("waiting" in text for text in said)


def test_workers_run_the_gearcad_that_started_them(tmp_path):
    copy = shutil.copytree(Path(gearcad.__file__).parent, tmp_path / "gearcad")
    with (copy / "workflows" / "batch" / "task.py").open("a") as file:
        file.write("perform = lambda *_: Outcome('failed', ('the copy',))\n")
    (tmp_path / "a.toml").write_text(load("spur").to_toml())
    command = sys.executable, "-m", "gearcad", "batch", "a.toml", "--json"
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert json.loads(done.stdout)["designs"][0]["messages"] == ["the copy"]
