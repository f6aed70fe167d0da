"""Stability, significance and the sweep give the same on one core, on several and on a cluster."""

import _thread
import signal
import subprocess
import sys
import threading
import time

import pytest
from distributed import LocalCluster
from graphs import random_of_kind

import workbench as wb
from workbench._support.feedback import notify, progress_bar
from workbench._support.threads import thread_count
from workbench.analysis import _runs
from workbench.replication import sweep


@pytest.fixture(autouse=True)
def threads_at_any_size(monkeypatch):
    monkeypatch.setattr(_runs, "_FEWEST_EDGES_FOR_THREADS", 0)
    monkeypatch.setenv("WORKBENCH_THREADS", "3")


def results(graph, **options):
    steady = wb.stability(graph, runs=5, **options)
    swept = wb.resolution_sweep(graph, [0.1, 0.5, 1, 2], **options)
    assert all(each.graph is graph for each in (*steady.runs, *swept.partitions))
    found = [(p.membership.tolist(), p.quality) for p in (*steady.runs, *swept.partitions)]
    return found, wb.significance(graph, samples=5, **options).random.tolist()


def repeat(task, count=3, **options):
    search = _runs.Search(wb.datasets.load("karate"), "leiden", options)
    return _runs.repeat(task, search, range(count), "Runs", " runs")


@pytest.mark.parametrize("kind", ["plain", "directed and signed", "bipartite"])
def test_threads_change_nothing(kind):
    graph = random_of_kind(kind, 0, 80, 0.08, weighted=False, loops=False)
    assert results(graph) == results(graph, threads=1)


@pytest.mark.parametrize("method", ["cnm", "walktrap"])
@pytest.mark.filterwarnings("ignore:walktrap draws nothing")
def test_the_threads_can_be_limited_for_a_method_that_uses_only_one(method):
    graph = wb.datasets.load("karate")
    assert results(graph, method=method) == results(graph, method=method, threads=1)


def test_runs_overlap_and_share_the_threads_and_the_memory(monkeypatch):
    together = threading.Barrier(3, timeout=60)

    def task(search, call):
        together.wait()
        return search.options["threads"]

    assert repeat(task) == [1, 1, 1]
    assert repeat(task, threads=7) == [2, 2, 2]
    monkeypatch.setattr(_runs, "memory_limit", lambda: 1000)
    alone = repeat(lambda search, _: (threading.current_thread(), search.options["threads"]))
    assert alone == [(threading.current_thread(), 3)] * 3


def test_a_notice_comes_once_at_the_users_line_and_the_runs_show_no_bars(monkeypatch):
    monkeypatch.delenv("WORKBENCH_PROGRESS", raising=False)

    def task(search, call):
        notify("Take care.")
        with progress_bar("Inner", 1, "") as bar:
            return bar.disable

    with pytest.warns(wb.Notice) as caught:
        assert repeat(task) == [True] * 3
    assert [(str(each.message), each.filename) for each in caught] == [("Take care.", __file__)]


@pytest.mark.parametrize("cause", [KeyboardInterrupt, ZeroDivisionError])
def test_ctrl_c_or_an_error_ends_every_run(cause, request):
    # A shell's background job starts with Ctrl-C ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    together, started, ended = threading.Barrier(3, timeout=60), [], []

    def endless(search, call):
        started.append(call)
        if together.wait() == 0:
            _thread.interrupt_main() if cause is KeyboardInterrupt else 1 / 0
        for _ in range(3000):
            time.sleep(0.01)
        ended.append(call)

    with pytest.raises(cause):
        repeat(endless, 10)
    assert sorted(started) == [0, 1, 2] and not ended
    assert "workbench run" not in [thread.name for thread in threading.enumerate()]


def test_a_cluster_gives_the_same_and_relays_notices(tmp_path, monkeypatch):
    graph = random_of_kind("directed and signed", 0, 60, 0.1, weighted=False, loops=False)
    cpm = {"runs": 2, "objective": "cpm", "resolution": 0.1}
    here, by_cpm = results(graph), wb.stability(graph, **cpm).consensus
    monkeypatch.delenv("WORKBENCH_THREADS")

    def task(search, call):
        notify("From afar.")
        return sys.argv[0], thread_count(None)

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, protocol="tcp", **loopback) as cluster:
        monkeypatch.setenv("WORKBENCH_SCHEDULER", cluster.scheduler_address)
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command += ["--no-nanny", "--nthreads", "1", "--local-directory", str(tmp_path)]
        worker = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        try:
            cluster.wait_for_workers(1)
            assert results(graph) == here
            assert wb.stability(graph, **cpm).consensus.quality == by_cpm.quality > 0
            with pytest.warns(wb.Notice, match="From afar"):
                ((program, threads),) = set(repeat(task))
            assert "dask_worker" in program and threads == 1
            # The only worker must not wait for another, though it knows the scheduler's address.
            nested = sweep(lambda n: {"runs": len(wb.stability(graph, runs=n).runs)}, {"n": [2]})
            assert nested.runs.tolist() == [2]
        finally:
            worker.kill()
            worker.wait()
