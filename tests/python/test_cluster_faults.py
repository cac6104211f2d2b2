"""What goes wrong around a cluster gives a message and no output, and leaves nothing running."""

import json
import os
import signal
import socket

import psutil
import pytest

STALLS = """
    [ "$1" = part ] || exec "{pspan}" "$@"
    echo $$ > pid.$$ && mv pid.$$ stalled
    exec sleep 600
"""


@pytest.fixture
def stalling(script):
    """The environment of a `pspan` whose parts never answer."""
    return {"PSPAN": script(STALLS.format(pspan=os.environ["PSPAN"]))}


@pytest.fixture
def stalled(eventually, tmp_path):
    """Waits for a part to stall, and gives its process."""
    parts = []

    def wait():
        eventually((tmp_path / "stalled").exists)
        parts.append(psutil.Process(int((tmp_path / "stalled").read_text())))
        return parts[-1]

    yield wait
    for part in filter(is_running, parts):
        part.kill()


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize("listens", [False, True])
def test_an_unreachable_scheduler(start, reservoir, listens):
    with socket.socket() as unserved:
        unserved.bind(("127.0.0.1", 0))
        if listens:
            unserved.listen()
        address = f"tcp://127.0.0.1:{unserved.getsockname()[1]}"
        said = start(reservoir, "--min-support=3", "--scheduler", address, "--wait=1").failure()
    assert f"cannot reach a Dask scheduler at {address}" in said


def test_a_cluster_without_workers_says_so_in_the_record_too(start, reservoir, empty_cluster, tmp_path):
    record = tmp_path / "run.json"
    run = start(reservoir, "--min-support=3", "--scheduler", empty_cluster.address, "--wait=2", f"--stats={record}")
    assert "no workers" in run.failure()
    assert "no workers" in json.loads(record.read_text())["error"]


def test_a_worker_without_the_package(start, reservoir, empty_cluster, tmp_path):
    (tmp_path / "pspan.py").write_text("raise ModuleNotFoundError(\"No module named 'pspan'\")")
    empty_cluster.add_workers({}, {"PYTHONPATH": str(tmp_path)})
    said = start(reservoir, "--min-support=3", "--scheduler", empty_cluster.address).failure()
    assert "cannot run pspan" in said
    assert "No module named 'pspan'" in said


def test_a_worker_of_another_version(start, script, reservoir, empty_cluster):
    empty_cluster.add_workers({}, {"PSPAN": script("echo pspan 0.0.1")})
    assert "has pspan 0.0.1" in start(reservoir, "--min-support=3", "--scheduler", empty_cluster.address).failure()


@pytest.mark.parametrize(
    ("change", "cause"),
    [("mv nets gone", "nets: No such file"), ('pspan pack "$DATA" -o nets --append --force', "changed")],
)
def test_a_reservoir_that_vanishes_or_changes(command, start, script, data, empty_cluster, tmp_path, change, cause):
    command("pack", data, "-o", tmp_path / "nets")
    changing = script(f'if [ "$1" = part ] && mkdir once; then {change} >&2; fi\npspan "$@"')
    empty_cluster.add_workers({"PSPAN": changing, "DATA": str(data)})
    said = start(tmp_path / "nets", "--min-support=3", "--scheduler", empty_cluster.address).failure()
    assert "worker tcp://127.0.0.1" in said
    assert cause in said


@pytest.mark.parametrize(("victim", "cause"), [(0, "Dask scheduler"), (1, "no workers")])
def test_a_cluster_that_dies(start, reservoir, empty_cluster, stalling, stalled, tmp_path, victim, cause):
    empty_cluster.add_workers(stalling)
    (folder := tmp_path / "out").mkdir()
    run = start(reservoir, "--min-support=3", "--scheduler", empty_cluster.address, "--wait=3", "-o", folder / "a.txt")
    stalled()
    empty_cluster.processes[victim].kill()
    assert cause in run.failure()
    assert list(folder.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("{data} --min-support 3 --workers 1", 1, "not a reservoir"),
        ("{data}/hiring.pnml --min-support 3 --workers 1", 1, "not a reservoir"),
        ("{data}/absent --min-support 3 --workers 1", 1, "No such file"),
        ("{reservoir} {reservoir} --min-support 3 --workers 1", 2, "one reservoir"),
        ("{reservoir} --min-support 0 --workers 1", 2, "--min-support"),
        ("{reservoir} --min-support 3 --workers 0", 2, "--workers"),
        ("{reservoir} --min-support 3", 2, "--scheduler"),
        ("--min-support 3 --workers 1", 2, "RESERVOIR"),
    ],
)
def test_bad_arguments(start, data, reservoir, arguments, status, cause):
    words = [word.format(data=data, reservoir=reservoir) for word in arguments.split()]
    assert cause in start(*words).failure(status)


def test_a_time_limit_ends_a_round_that_is_under_way(start, reservoir, empty_cluster, stalling):
    empty_cluster.add_workers(stalling)
    run = start(reservoir, "--min-support=3", "--time-limit=1", "--scheduler", empty_cluster.address)
    assert "time limit" in run.finish(3).said


def test_an_interrupt_frees_the_workers(start, reservoir, empty_cluster, stalling, stalled, eventually):
    empty_cluster.add_workers(stalling)
    run = start(reservoir, "--min-support=3", "--scheduler", empty_cluster.address)
    part = stalled()
    os.killpg(run.process.pid, signal.SIGINT)
    run.failure(128 + signal.SIGINT)
    eventually(lambda: not is_running(part))


@pytest.mark.parametrize(("send", "number"), [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM)])
def test_a_local_cluster_is_private_and_ends_on_a_signal(start, reservoir, stalling, stalled, tmp_path, send, number):
    (folder := tmp_path / "out").mkdir()
    run = start(reservoir, "--min-support=3", "--workers=2", "-o", folder / "a.txt", env=os.environ | stalling)
    stalled()
    parent = psutil.Process(run.process.pid)
    assert {socket.laddr.ip for socket in parent.net_connections()} == {"127.0.0.1"}
    children = parent.children(recursive=True)
    send(parent.pid, number)
    run.failure(128 + number)
    assert not any(map(is_running, children))
    assert list(folder.iterdir()) == []
