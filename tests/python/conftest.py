"""The tests run the package in python/ on the binary named by PSPAN, or else on the debug build."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
os.environ["PSPAN"] = str(Path(os.environ.get("PSPAN", ROOT / "target/debug/pspan")).resolve())
os.environ["PYTHONPATH"] = str(ROOT / "python")
PATIENCE = 120

# Children would inherit what `nohup` or a shell's `&` ignores. A handler that does nothing ends with this process.
for number in (signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM):
    if signal.getsignal(number) == signal.SIG_IGN:
        signal.signal(number, lambda *_: None)


@pytest.fixture(scope="session")
def data():
    return ROOT / "data"


@pytest.fixture(scope="session")
def command():
    """Runs the binary, which must succeed, and gives its output."""

    def run(*arguments):
        return subprocess.run([os.environ["PSPAN"], *map(str, arguments)], check=True, stdout=subprocess.PIPE).stdout

    return run


@pytest.fixture(scope="session")
def chain():
    """Makes a net of transitions in sequence, from its name and their labels."""
    import pspan

    def make(name, *labels):
        steps = tuple(pspan.Transition(f"t{at}", label) for at, label in enumerate(labels))
        places = tuple(pspan.Place(f"p{at}") for at in range(len(labels) + 1))
        arcs = [(pspan.Arc(f"p{at}", id), pspan.Arc(id, f"p{at + 1}")) for at, (id, _) in enumerate(steps)]
        return pspan.Pattern("", name, 0, places, steps, sum(arcs, ()))

    return make


@pytest.fixture(scope="session")
def write_nets():
    """Writes nets as JSON Lines, and gives the path."""

    def write(path, *nets):
        keys = "name", "places", "transitions", "arcs"
        path.write_text("".join(json.dumps({key: net.to_dict()[key] for key in keys}) + "\n" for net in nets))
        return path

    return write


@pytest.fixture(scope="session")
def reservoir(command, data, tmp_path_factory):
    path = tmp_path_factory.mktemp("packed") / "nets"
    command("pack", data, "-o", path, "--shard-size", 3)
    return path


@pytest.fixture(scope="session")
def endless(command, tmp_path_factory):
    """A reservoir of two nets that share 2^40 patterns."""
    steps = [f"t{step}" for step in range(40)]
    net = {
        "places": [{"id": "hub"}],
        "transitions": [{"id": step, "label": step} for step in steps],
        "arcs": [{"source": "hub", "target": step} for step in steps],
    }
    folder = tmp_path_factory.mktemp("endless")
    (folder / "nets.jsonl").write_text("".join(json.dumps({"name": name, **net}) + "\n" for name in "ab"))
    command("pack", folder / "nets.jsonl", "-o", folder / "nets", "--shard-size", 1)
    return folder / "nets"


@pytest.fixture
def script(tmp_path):
    """Writes a shell script that stands in for the binary, and can call the real one as `pspan`."""

    def write(body):
        path = tmp_path / "stand-in"
        path.write_text(f'#!/bin/sh\ncd "{tmp_path}"\npspan() {{ "{os.environ["PSPAN"]}" "$@"; }}\n{body}\n')
        path.chmod(0o755)
        return str(path)

    return write


@pytest.fixture(scope="session")
def eventually():
    return wait_until


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return result


class Cluster:
    """A Dask scheduler and its workers, each a process of its own on the loopback interface."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        file = folder / "scheduler.json"
        self.scheduler = self._start("dask_scheduler", "--port=0", f"--scheduler-file={file}")
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_workers(self, *environments):
        """Starts a worker for each dict of environment variables, and waits until all have joined."""
        from distributed import Client

        flags = ["--no-nanny", "--nthreads=1", f"--local-directory={self.folder}"]
        workers = [self._start("dask_worker", self.address, *flags, **variables) for variables in environments]
        with Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(sum(process.poll() is None for process in self.processes[1:]), timeout=PATIENCE)
        return workers

    def _start(self, program, *arguments, **variables):
        loopback = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.{program}", *arguments, *loopback]
        self.processes.append(subprocess.Popen(command, cwd=self.folder, env=os.environ | variables))
        return self.processes[-1]

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="session")
def healthy_cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        cluster.add_workers({}, {})
        yield cluster
    finally:
        cluster.close()


@pytest.fixture
def empty_cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    cluster.close()


class Run:
    """`python -m pspan.cluster`, in a process group of its own."""

    def __init__(self, arguments, **settings):
        command = [sys.executable, "-m", "pspan.cluster", *map(str, arguments)]
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, stdout=pipe, stderr=pipe, start_new_session=True, **settings)

    def finish(self, status=0):
        self.output, said = self.process.communicate(timeout=PATIENCE)
        self.said = said.decode()
        assert self.process.returncode == status, self.said
        assert "Traceback" not in self.said
        return self

    def failure(self, status=1):
        """The message of a run that must fail without any output."""
        assert self.finish(status).output == b""
        return self.said


@pytest.fixture
def start():
    runs = []

    def start_run(*arguments, **settings):
        runs.append(Run(arguments, **settings))
        return runs[-1]

    yield start_run
    for run in runs:
        run.process.kill()
        run.process.wait()
