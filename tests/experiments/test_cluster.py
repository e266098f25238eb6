"""A Dask cluster, on loopback."""

import shutil
import time
from concurrent.futures import Future
from contextlib import contextmanager

import pytest

import gpss
from gpss.experiments import Plan, Study, cluster
from gpss.source import Folder

distributed = pytest.importorskip("distributed")

PATIENCE = 60.0  # seconds; only a failing test waits this long
READER = """
        GENERATE  ,,,1
        OPEN      (Catenate("gaps",".txt")),1
        READ      First,1
        READ      Second,1
        CLOSE     Status,1
        ADVANCE   (P$First+Uniform(1,0,P$Second))
        TERMINATE 1
        START     1
"""


@contextmanager
def local_cluster(**options):
    # With no dashboard the scheduler still serves its health over HTTP, by default on port 8787.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        protocol="tcp",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs=scheduler,
        **options,
    ) as made:
        yield made


@pytest.fixture(scope="module")
def remote():
    """A cluster whose worker is a process of its own, and a client of it."""
    with local_cluster() as made, distributed.Client(made, set_as_default=False) as client:
        yield client


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_cluster_gives_the_same_results(queue, remote):
    flags = "--vary Desks=1,2 --warmup auto --set Length=200"
    assert queue.json(f"{flags} --cluster {remote.scheduler.address}") == queue.json(flags)
    assert remote.cluster.scheduler.n_tasks > 0


def test_data_files_are_sent_with_the_work(remote, tmp_path, monkeypatch):
    (tmp_path / "gaps.txt").write_text("100\n1\n")
    model = gpss.parse(READER, folder=tmp_path)
    here = gpss.experiment(model, measures="AC1", jobs=1)
    assert 100 < here.scenarios[0].measures["AC1"].mean < 101

    # The file is gone from the disk that the worker shares, and only this process still has it.
    kept = Folder(tmp_path).read(tmp_path / "gaps.txt", 1000)
    shutil.rmtree(tmp_path)
    monkeypatch.setattr(
        Folder, "read", lambda self, path, limit: kept if path.stem == "gaps" else None
    )
    there = gpss.experiment(model, measures="AC1", cluster=remote.scheduler.address)
    assert there.scenarios == here.scenarios


def test_the_folder_rule_holds_for_a_worker(remote, tmp_path):
    model = gpss.parse(READER.replace('"gaps"', '"../gaps"'), folder=tmp_path)
    with pytest.raises(gpss.GpssError) as raised:
        gpss.experiment(model, measures="AC1", n=2, cluster=remote.scheduler.address)
    assert raised.value.diagnostics[0].code == "outside-folder"


@pytest.mark.parametrize("joins_late", [False, True])
def test_a_worker_with_another_version_is_refused(queue, remote, monkeypatch, joins_late):
    monkeypatch.setattr(cluster, "_installed_version", lambda: "99.0")
    if joins_late:
        monkeypatch.setattr(cluster.Cluster, "_check_versions", lambda self: None)
    result = queue.run(f"--cluster {remote.scheduler.address}")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "gpss==99.0" in result.stderr


def test_stopping_an_experiment_stops_its_workers(queue, remote):
    def running():
        return sum(remote.run(lambda dask_worker: len(dask_worker.active_keys)).values())

    plan = Plan(set={"Length": 1e12}, cluster=remote.scheduler.address)
    assert (
        Study(gpss.load(queue.path), plan, lambda: running() == 2).run().scenarios[0].measures == {}
    )
    eventually(lambda: running() == 0)


def test_the_loss_of_the_last_worker_is_said_and_what_finished_is_kept(queue, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 2.0)
    with local_cluster(processes=False) as made:

        def lose_the_worker():
            if study.progress[1] >= 5 and made.workers:
                made.scale(0)
            return False

        plan = Plan(measures=["AC1"], set={"Length": 5}, n=10**6, cluster=made.scheduler_address)
        study = Study(gpss.load(queue.path), plan, lose_the_worker)
        found = study.run()
    assert (found.interrupted, found.warnings[0].code) == (True, "cluster-lost")
    assert 5 <= found.scenarios[0].measures["AC1"].n < 10**6


def test_a_result_that_is_lost_with_its_worker_is_made_again(queue, remote, monkeypatch):
    misread = Future()
    misread.set_exception(AttributeError("as Dask's executor fails", name="with_traceback"))
    first, submit = [misread], cluster.Cluster.submit
    monkeypatch.setattr(
        cluster.Cluster, "submit", lambda *given: first.pop() if first else submit(*given)
    )
    address = remote.scheduler.address
    found = gpss.experiment(queue.path, measures=["AC1"], set={"Length": 5}, n=4, cluster=address)
    assert not first
    assert (found.scenarios[0].measures["AC1"].n, list(found.failures)) == (4, [])


def test_an_address_that_is_no_clusters(queue):
    result = queue.run("--cluster nonsense://127.0.0.1")
    assert (result.exit_code, "no Dask scheduler" in result.stderr) == (1, True)
