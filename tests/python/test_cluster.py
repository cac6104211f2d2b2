"""`python -m pspan.cluster` gives the bytes of `pspan mine`."""

import json
import random
import re
import shutil
import signal

import pytest

import pspan
from pspan.cluster._rounds import _INLINE_BYTES, assign


@pytest.mark.parametrize(
    ("mine", "cluster"),
    [
        ("--min-support 3", ""),
        ("--min-support 3 --where", "--parts 3"),
        ("--min-support 20% --format jsonl --where", "--parts 20"),
        ("--min-support 3 --examples 2 --format csv", "--parts 3"),
        ("--min-support 3 --closed --examples 1", ""),
        ("--min-support 3 --count", "--parts 1"),
        ("--min-support 3 --closed --format pnml", ""),
        ("--min-support 3 --closed --where --format jsonl", "--gather-limit 0"),
        ("--min-support 3 --maximal --where --format dot", ""),
        ("--min-support 3 --maximal --max-size 3", "--gather-limit 0"),
        ("--top 15 --format netgraph", ""),
        ("--top 15 --where", "--gather-limit 0"),
        ("--min-support 4 --format html", ""),
        ("--min-support 5 --labels none --min-size 2 --max-size 3", ""),
        ("--relabel e --workers --min-support 4 --relabel [aiu] -h --ignore-case", ""),
        ("--min-support 100%", ""),
        ("--min-support 2 --nets *[rt].pnml --where", "--parts 3"),
        ("--top 15 --nets *[rt].pnml --closed --min-labelled 2", ""),
        ("--min-support 3 --relabel .*[Ii]nvoice.* bill --containing bill --maximal", ""),
    ],
)
def test_a_cluster_prints_the_same_bytes(command, start, reservoir, healthy_cluster, mine, cluster):
    run = start(reservoir, "--scheduler", healthy_cluster.address, *mine.split(), *cluster.split())
    assert run.finish().output == command("mine", reservoir, *mine.split())


@pytest.mark.parametrize("seed", range(6))
def test_narrowing_on_a_cluster_gives_what_filtering_does(command, start, reservoir, healthy_cluster, tmp_path, seed):
    dice = random.Random(seed)
    lines = dice.sample(command("convert", reservoir, "--format=jsonl").splitlines(keepends=True), 16)
    (tmp_path / "chosen.jsonl").write_bytes(b"".join(lines))
    (tmp_path / "names.txt").write_text("".join(json.loads(line)["name"] + "\n" for line in lines))
    flags = ["--min-support=2", "--format=jsonl", *[[], ["--closed"], ["--maximal"]][seed % 3]]
    full = [json.loads(line) for line in command("mine", tmp_path / "chosen.jsonl", *flags).splitlines()]

    def labels(pattern, kind):
        return [node["label"] for node in pattern[kind] if node.get("label")]

    least = dice.choice([1, 2, 3])
    shown = [pattern for pattern in full if len(labels(pattern, "transitions")) >= least]
    label = dice.choice(labels(dice.choice(shown), "transitions"))
    shown = [pattern for pattern in shown if label in labels(pattern, "transitions") + labels(pattern, "places")]
    top = dice.choice([2, 1000])
    flags += [f"--nets-from={tmp_path}/names.txt", f"--min-labelled={least}", f"--containing={label}", f"--top={top}"]
    output = start(reservoir, "--scheduler", healthy_cluster.address, *flags).finish().output
    assert [json.loads(line) for line in output.splitlines()] == shown[:top]


def test_workers_in_another_folder_find_a_relative_path(command, start, reservoir, healthy_cluster, tmp_path):
    arguments = ["--min-support=4", "--quiet", "-o", tmp_path / "out.jsonl"]
    run = start("--scheduler", healthy_cluster.address, reservoir.name, *arguments, cwd=reservoir.parent).finish()
    assert (run.output, run.said) == (b"", "")
    assert (tmp_path / "out.jsonl").read_bytes() == command("mine", reservoir, "--min-support=4", "--format=jsonl")


def test_a_local_cluster_prints_the_same_bytes(command, start, reservoir):
    run = start(reservoir, "--min-support=3", "--where", "--quiet", "--workers=2").finish()
    assert (run.output, run.said) == (command("mine", reservoir, "--min-support=3", "--where"), "")


def dies_once(victim, least_bytes=0):
    """A `pspan` that logs each request, and kills `victim` during the first one that is long enough."""
    return f"""
        [ "$1" = part ] || {{ pspan "$@"; exit; }}
        cat > input.$$
        echo "$3" >> requests
        if [ "$(wc -c < input.$$)" -gt {least_bytes} ] && mkdir killed
        then kill -KILL {victim}; exit 1
        fi
        pspan "$@" < input.$$
    """


def test_a_worker_may_die(command, start, script, reservoir, empty_cluster, tmp_path):
    workers = empty_cluster.add_workers(*[{"PSPAN": script(dies_once("$PPID"))}] * 2)
    run = start(reservoir, "--min-support=3", "--where", "--scheduler", empty_cluster.address)
    assert run.finish().output == command("mine", reservoir, "--min-support=3", "--where")
    assert {worker.poll() for worker in workers} == {None, -signal.SIGKILL}
    # The lost part is done a second time.
    assert len((tmp_path / "requests").read_text().split()) >= 3


def test_a_large_request_outlives_the_worker_that_held_it(command, start, script, endless, empty_cluster):
    workers = empty_cluster.add_workers(*[{"PSPAN": script(dies_once("$PPID", 2 * _INLINE_BYTES))}] * 2)
    mine = ["--min-support=2", "--max-size=3", "--count"]
    run = start(endless, *mine, "--stats", "--scheduler", empty_cluster.address).finish()
    assert run.output == command("mine", endless, *mine)
    assert max(map(int, re.findall(r"(\d+) bytes sent", run.said))) > 2 * _INLINE_BYTES
    assert {worker.poll() for worker in workers} == {None, -signal.SIGKILL}


def test_a_killed_part_is_tried_again(command, start, script, reservoir, empty_cluster, tmp_path):
    empty_cluster.add_workers({"PSPAN": script(dies_once("$$"))})
    run = start(reservoir, "--min-support=4", "--scheduler", empty_cluster.address)
    assert run.finish().output == command("mine", reservoir, "--min-support=4")
    assert (tmp_path / "killed").exists()


@pytest.mark.parametrize("gather_limit", ["1G", "0"])
def test_a_vast_tree_is_grown_by_the_coordinator(command, start, endless, healthy_cluster, gather_limit):
    mine = ["--min-support=2", "--closed", "--where"]
    run = start(endless, *mine, "--gather-limit", gather_limit, "--scheduler", healthy_cluster.address).finish()
    assert run.output == command("mine", endless, *mine)
    assert run.said.count("the workers only filter the nets") == 1


def test_a_cluster_and_one_machine_share_a_state(command, start, data, healthy_cluster, tmp_path):
    nets, record = tmp_path / "nets", tmp_path / "run.json"
    command("pack", data, "-o", nets, "--shard-size=5")
    mine = [nets, "--min-support=20%", "--state", tmp_path / "state", f"--stats={record}"]
    for counted in [22, 22, 0]:
        run = start(*mine, "--scheduler", healthy_cluster.address).finish()
        assert pspan.RunRecord.read(record).counted == counted
        assert run.output == command("mine", nets, "--min-support=20%") == command("mine", *mine)
        assert pspan.RunRecord.read(record).counted == 0
        if pspan.RunRecord.read(record).nets == 22:
            command("pack", data, "-o", nets, "--append", "--force")


def test_a_cluster_counts_what_came_and_went_and_says_what_changed(command, start, data, healthy_cluster, tmp_path):
    models, nets, record, earlier = (tmp_path / name for name in ("models", "nets", "run.json", "earlier.jsonl"))
    shutil.copytree(data, models)
    command("pack", models, "-o", nets, "--sync", "--shard-size=5")
    options = ["--min-support=20%", "--closed"]
    kept = [nets, *options, "--state", tmp_path / "state", f"--stats={record}", "--scheduler", healthy_cluster.address]
    start(*kept, "-o", earlier).finish()
    (models / "hiring.pnml").rename(models / "rehiring.pnml")
    (models / "motor-claim.pnml").unlink()
    command("pack", models, "-o", nets, "--sync")
    changes = start(*kept, "--since", earlier).finish().output
    assert pspan.RunRecord.read(record).counted == 3
    assert changes
    assert changes == command("mine", models, *options, "--since", earlier)


def test_a_cluster_that_scales_from_zero_starts(command, start, reservoir, tmp_path):
    from distributed import LocalCluster

    settings = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with LocalCluster(n_workers=0, threads_per_worker=1, processes=False, **settings) as cluster:
        cluster.adapt(minimum=0, maximum=2, interval="100ms")
        run = start(reservoir, "--min-support=3", "--where", "--wait=60", "--scheduler", cluster.scheduler_address)
        assert run.finish().output == command("mine", reservoir, "--min-support=3", "--where")


# The first worker's parts wait for the file `go`, or for a part to reach the late worker.
LOGS_PARTS = """
    if [ "$1" = part ]; then
        touch "$WHO"
        while [ ! -e late ] && [ ! -e go ]; do sleep 0.1; done
    fi
    pspan "$@"
"""


def test_a_late_worker_gets_parts_in_the_next_round(
    command, start, script, endless, empty_cluster, eventually, tmp_path
):
    logging = {"PSPAN": script(LOGS_PARTS)}
    empty_cluster.add_workers(logging | {"WHO": "first"})
    mine = [endless, "--min-support=2", "--closed"]
    run = start(*mine, "--scheduler", empty_cluster.address)
    eventually((tmp_path / "first").exists)
    empty_cluster.add_workers(logging | {"WHO": "late"})
    (tmp_path / "go").touch()
    assert run.finish().output == command("mine", *mine)
    assert (tmp_path / "late").exists()


def test_in_a_cluster_that_was_empty_a_late_worker_takes_over_waiting_parts(
    command, start, script, reservoir, empty_cluster, eventually, tmp_path
):
    from distributed import Client

    logging = {"PSPAN": script(LOGS_PARTS)}
    run = start(reservoir, "--min-support=3", "--wait=100", "--scheduler", empty_cluster.address)
    with Client(empty_cluster.address, set_as_default=False) as client:
        eventually(lambda: client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))
    empty_cluster.add_workers(logging | {"WHO": "first"})
    eventually((tmp_path / "first").exists)
    empty_cluster.add_workers(logging | {"WHO": "late"})
    assert run.finish().output == command("mine", reservoir, "--min-support=3")


def test_a_frozen_worker_is_left_out(command, start, reservoir, empty_cluster):
    frozen, other = empty_cluster.add_workers({}, {})
    frozen.send_signal(signal.SIGSTOP)
    arguments = [reservoir, "--min-support=3", "--scheduler", empty_cluster.address]
    run = start(*arguments, "--wait=8", "--parts=6").finish()
    assert run.output == command("mine", reservoir, "--min-support=3")
    assert run.said.count("does not answer") == 1
    other.send_signal(signal.SIGSTOP)
    assert "no worker has answered" in start(*arguments, "--wait=2").failure()


def test_parts_follow_the_workers_threads():
    assert assign({"a": 8, "b": 8}, None) == [("a", 8), ("b", 8)]
    assert assign({"a": 4, "b": 8}, None) == [("a", 4), ("b", 4), ("b", 4)]
    assert assign({"a": 8, "b": 8}, 3) == [("a", 4), ("b", 8), ("a", 4)]
    assert assign({"a": 1}, 2) == [("a", 1), ("a", 1)]


@pytest.mark.parametrize(
    ("words", "prints_rounds", "writes_record"),
    [
        ("--stats NETS", True, False),
        ("NETS --stats", True, False),
        ("NETS --stats run.json", False, True),
        ("--stats=run.json --stats NETS", True, True),
    ],
)
def test_stats_prints_the_rounds_or_with_a_file_writes_the_record(
    start, reservoir, healthy_cluster, tmp_path, words, prints_rounds, writes_record
):
    words = [reservoir if word == "NETS" else word for word in words.split()]
    run = start("--scheduler", healthy_cluster.address, *words, "--min-support=5", "--count", cwd=tmp_path).finish()
    assert ("round 1:" in run.said) == prints_rounds
    assert [pspan.RunRecord.read(path).patterns for path in tmp_path.iterdir()] == [int(run.output)] * writes_record


def test_a_cluster_merges_labels_as_one_machine_does(command, start, reservoir, healthy_cluster, tmp_path):
    labels = sorted({pattern.transitions[0].label for pattern in pspan.mine(reservoir, 4, max_size=1)} - {""})
    (tmp_path / "map.csv").write_text('label,same_as\n"{}","{}"\n'.format(*labels))
    plain = command("mine", reservoir, "--min-support=4", "--format=jsonl")
    for flags in (["--similar-labels"], ["--label-map", tmp_path / "map.csv"]):
        run = start(reservoir, *flags, "--min-support=4", "--format=jsonl", "--scheduler", healthy_cluster.address)
        assert run.finish().output == command("mine", reservoir, *flags, "--min-support=4", "--format=jsonl")
    assert run.output != plain
