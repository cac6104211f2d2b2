#!/usr/bin/env python3
# /// script
# requires-python = ">=3.10"
# dependencies = ["matplotlib"]
# ///
"""Rerun the experiments of the PSpan paper, print the tables as Markdown and draw the plots."""

from __future__ import annotations

import argparse
import importlib.util
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ROOT = Path(__file__).resolve().parent.parent
NETS = 1000
# The paper's example: U and H.
TRANSITIONS, DEGREE = 6, 8
# The paper's planted nets have up to 5 transitions and up to 19 arcs.
PLANTED_TRANSITIONS, PLANTED_DEGREE = 5, 4
# Labels of each kind. The paper gives no number, and DSpan's time turns on it.
LABELS, FEW_LABELS = 26, 5
ALGORITHMS = {"pspan": "PSpan", "pspan2": "PSpan2", "dspan": "DSpan"}
# By arcs a net: nodes and net-graph edges.
PAPER_REDUCTION = {50: (32, 31), 100: (71, 52), 200: (142, 70), 500: (278, 114), 1000: (617, 139)}
# By arcs a net: nodes.
PAPER_TIMING = {50: 35, 100: 63, 150: 92, 200: 122, 250: 147}
STOPPED_AT_LIMIT = 3


@dataclass(frozen=True)
class Size:
    """Means over a collection."""

    arcs: float
    nodes: float
    edges: float


@dataclass(frozen=True)
class Run:
    """One run of `mine`. If `limit` names one, the run was stopped and its figures are lower bounds."""

    seconds: float
    megabytes: float
    patterns: int
    limit: str | None


@dataclass(frozen=True)
class Timing:
    """The collections of rising size, and each algorithm's run on them."""

    labels: int
    sizes: list[Size]
    runs: dict[str, list[Run]]


@dataclass(frozen=True)
class Lab:
    """The binary, its limits and a scratch folder."""

    binary: Path
    folder: Path
    seed: int
    threads: int
    time_limit: float
    max_memory: str
    labels: int = LABELS

    def command(self, words: Iterable[object]) -> list[str]:
        return [str(word) for word in (self.binary, *words, "--quiet", "--threads", self.threads)]

    def pspan(self, *words: object) -> str:
        return subprocess.run(self.command(words), check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout

    def shape(self, transitions: int, degree: int) -> list[object]:
        alphabets = ["--transition-labels", self.labels, "--place-labels", self.labels]
        return ["--transitions", transitions, "--degree", degree, *alphabets, "--seed", self.seed]

    def generate(self, name: str, transitions: int, degree: int, *flags: str) -> Path:
        nets = self.folder / f"{name}-{self.labels}"
        self.pspan("generate", "--nets", NETS, *self.shape(transitions, degree), *flags, "-o", nets)
        return nets

    def plant(self, hosts: Path, patterns: int, support: int) -> tuple[Path, list[dict[str, Any]]]:
        nets, truth = hosts.with_name(f"{hosts.name}-planted"), self.folder / "truth.jsonl"
        shape = self.shape(PLANTED_TRANSITIONS, PLANTED_DEGREE)
        self.pspan(
            "plant", hosts, "--patterns", patterns, *shape, "--min-support", support, "--truth", truth, "-o", nets
        )
        return nets, json_lines(truth.read_text(encoding="utf-8"))

    def size(self, nets: Path) -> Size:
        info = json.loads(self.pspan("info", nets, "--json"))
        return Size(info["arcs"] / NETS, (info["places"] + info["transitions"]) / NETS, info["edges"] / NETS)

    def measure(self, nets: Path, algorithm: str, support: int) -> Run:
        """Times the whole process: the median of five runs if they are short, else one run."""
        limits = ["--time-limit", self.time_limit, "--max-memory", self.max_memory]
        command = self.command(["mine", nets, "--min-support", support, "--algorithm", algorithm, "--count", *limits])
        runs = [self.run_once(command)]
        if runs[0].seconds < 1:
            runs += [self.run_once(command) for _ in range(4)]
        return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]

    def run_once(self, command: list[str]) -> Run:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8")
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        count, messages = process.communicate()
        if process.returncode not in (0, STOPPED_AT_LIMIT):
            raise subprocess.CalledProcessError(process.returncode, command, stderr=messages)
        limit = None if process.returncode == 0 else "memory limit" if "memory limit" in messages else "time limit"
        megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
        return Run(seconds, megabytes, int(count or 0), limit)


def json_lines(text: str) -> list[dict[str, Any]]:
    return [json.loads(line) for line in text.split("\n") if line]


def table(head: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [head, ["---"] + ["--:"] * (len(head) - 1), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def transitions_for(arcs: float) -> int:
    """A transition of 1 to H places has (H + 1) / 2 arcs on average."""
    return max(1, round(arcs / ((DEGREE + 1) / 2)))


def planting(lab: Lab) -> str:
    nets, truth = lab.plant(lab.generate("small", TRANSITIONS, DEGREE), patterns=10, support=500)
    mined = json_lines(lab.pspan("mine", nets, "--min-support", 500, "--format", "jsonl"))
    supports = {pattern["id"]: pattern["support"] for pattern in mined}
    rows = []
    for number, net in enumerate(truth, 1):
        found = supports.get(net["id"], 0)
        if found < net["support"]:
            sys.exit(f"planted net {number} has {net['support']} copies, but was mined with support {found}")
        rows.append([number, net["size"], net["size"] + len(net["places"]), len(net["arcs"]), net["support"], found])
    return table(["planted net", "transitions", "nodes", "arcs", "copies", "mined support"], rows)


def reduction(lab: Lab) -> dict[str, list[Size]]:
    """The paper's example can grow in two ways, and the paper does not say which it took."""
    fixed = "--fixed-transitions"
    longer = [lab.generate(f"longer-{arcs}", transitions_for(arcs), DEGREE, fixed) for arcs in PAPER_REDUCTION]
    wider = [
        lab.generate(f"wider-{arcs}", TRANSITIONS, round(2 * arcs / TRANSITIONS - 1), fixed) for arcs in PAPER_REDUCTION
    ]
    return {
        "paper": [Size(arcs, nodes, edges) for arcs, (nodes, edges) in PAPER_REDUCTION.items()],
        f"H = {DEGREE}, U grows": [lab.size(nets) for nets in longer],
        f"U = {TRANSITIONS}, H grows": [lab.size(nets) for nets in wider],
    }


def reduction_table(series: dict[str, list[Size]]) -> str:
    measures = {"arcs": "arcs", "nodes": "nodes", "edges": "net-graph edges"}
    rows = [
        [f"{title}: {name}", *(f"{getattr(size, measure):,.0f}" for size in sizes)]
        for measure, title in measures.items()
        for name, sizes in series.items()
        if (measure, name) != ("arcs", "paper")
    ]
    return table(["arcs: paper", *(f"{arcs:,}" for arcs in PAPER_REDUCTION)], rows)


def timing(lab: Lab) -> Timing:
    support, patterns = 100, 5
    # The planted nets and their copies depend on the seed alone, so a trial shows the arcs that they add.
    _, truth = lab.plant(lab.generate("trial", 1, 1), patterns, support)
    planted_arcs = sum(len(net["arcs"]) * net["support"] for net in truth) / NETS
    sizes = []
    runs: dict[str, list[Run]] = {name: [] for name in ALGORITHMS.values()}
    for arcs in PAPER_TIMING:
        hosts = lab.generate(f"timed-{arcs}", transitions_for(arcs - planted_arcs), DEGREE, "--fixed-transitions")
        nets, _ = lab.plant(hosts, patterns, support)
        sizes.append(lab.size(nets))
        for algorithm, name in ALGORITHMS.items():
            print(f"{name} at {arcs} arcs and {lab.labels} labels", file=sys.stderr)
            runs[name].append(lab.measure(nets, algorithm, support))
        if len({series[-1].patterns for series in runs.values() if series[-1].limit is None}) > 1:
            sys.exit(f"the algorithms disagree on the number of patterns at {arcs} arcs")
    return Timing(lab.labels, sizes, runs)


def timing_table(measured: Timing) -> str:
    def seconds(run: Run) -> str:
        return f"> {run.seconds:.0f} ({run.limit})" if run.limit else f"{run.seconds:.3g}"

    sizes, runs = measured.sizes, measured.runs
    rows: list[list[object]] = [
        ["arcs", *(f"{size.arcs:.0f}" for size in sizes)],
        ["nodes: paper", *PAPER_TIMING.values()],
        ["nodes", *(f"{size.nodes:.0f}" for size in sizes)],
        ["patterns", *("?" if run.limit else run.patterns for run in runs["PSpan"])],
    ]
    rows += [[f"{name}, seconds", *map(seconds, series)] for name, series in runs.items()]
    rows += [
        [f"{name}, peak MB", *(f"{'≥ ' if run.limit else ''}{run.megabytes:.0f}" for run in series)]
        for name, series in runs.items()
    ]
    return table(["arcs: paper", *PAPER_TIMING], rows)


def plot(path: Path, reductions: dict[str, list[Size]], timings: list[Timing]) -> None:
    # Imported late: a child's peak memory is never less than this process's was when it started the child.
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams["svg.fonttype"] = "none"
    matplotlib.rcParams["svg.hashsalt"] = "pspan"
    figure = Figure(figsize=(11, 6), layout="constrained")
    grid = figure.add_gridspec(len(timings), 3)
    edges = figure.add_subplot(grid[:, 0], title="net-graph edges a net", yscale="log")
    for (name, means), colour in zip(reductions.items(), ["black", "C4", "C5"], strict=True):
        edges.plot([size.arcs for size in means], [size.edges for size in means], "o-", color=colour, label=name)
    for row, measured in enumerate(timings):
        seconds = figure.add_subplot(grid[row, 1], title=f"seconds, {measured.labels} labels", yscale="log")
        plot_runs(seconds, measured, lambda run: run.seconds)
        memory = figure.add_subplot(grid[row, 2], title=f"peak MB, {measured.labels} labels")
        plot_runs(memory, measured, lambda run: run.megabytes)
        memory.set_ylim(bottom=0)
    for axes in figure.axes:
        axes.set_xlabel("arcs a net")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.tick_params(which="minor", left=False, labelleft=False)
    edges.legend()
    entries = {line.get_label(): line for axes in figure.axes[1:] for line in axes.lines}
    figure.legend(handles=list(entries.values()), loc="outside lower right", ncols=len(entries))
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def plot_runs(axes: Axes, measured: Timing, value: Callable[[Run], float]) -> None:
    arcs = [size.arcs for size in measured.sizes]
    stopped = []
    for name, runs in measured.runs.items():
        finished = [index for index, run in enumerate(runs) if not run.limit]
        axes.plot(arcs, [value(run) for run in runs], "o-", markevery=finished, label=name)
        stopped += [(x, value(run)) for x, run in zip(arcs, runs, strict=True) if run.limit]
    if stopped:
        axes.plot(*zip(*stopped, strict=True), "^", color="red", fillstyle="none", label="stopped at a limit")


def setting(lab: Lab) -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return (
        f"Measured on {model[1] if model else platform.machine()} with {lab.threads} threads and seed {lab.seed}. "
        f"A run may take {lab.time_limit:g} s and {lab.max_memory} of heap."
    )


def refresh(page: Path, sections: dict[str, str]) -> None:
    """Replaces what stands between `<!-- name -->` and `<!-- /name -->`."""
    text = page.read_text(encoding="utf-8")
    for name, section in sections.items():
        before, start, rest = text.partition(f"<!-- {name} -->")
        _, end, after = rest.partition(f"<!-- /{name} -->")
        if not end:
            sys.exit(f"{page} has no place marked for the {name} section")
        text = f"{before}{start}\n\n{section}\n\n{end}{after}"
    page.write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/pspan", help="the program to measure")
    parser.add_argument("--time-limit", type=float, default=30, metavar="SECONDS", help="for each timed run")
    parser.add_argument("--max-memory", default="4G", metavar="SIZE", help="for each timed run")
    parser.add_argument("--threads", type=int, default=os.cpu_count(), help="for all three algorithms")
    parser.add_argument("--seed", type=int, default=1, help="for generating and planting")
    parser.add_argument("--plot", type=Path, default=ROOT / "target/paper.svg", help="where to draw the plots")
    parser.add_argument("--update-docs", action="store_true", help="refresh docs/reference/paper.md and its plots")
    options = parser.parse_args()
    if not options.binary.is_file():
        parser.error(f"no binary at {options.binary}: run `cargo build --release`, or give --binary")
    if importlib.util.find_spec("matplotlib") is None:
        parser.error("the plots need matplotlib: run this with `uv run` or `pipx run`, or in a virtual environment")

    with tempfile.TemporaryDirectory() as folder:
        limits = (options.time_limit, options.max_memory)
        lab = Lab(options.binary.resolve(), Path(folder), options.seed, options.threads, *limits)
        try:
            timings = [timing(lab), timing(replace(lab, labels=FEW_LABELS))]
            planted, reductions = planting(lab), reduction(lab)
        except subprocess.CalledProcessError as error:
            sys.exit(f"{' '.join(error.cmd)}: exit status {error.returncode}\n{error.stderr or ''}")
    sections = {
        "setting": setting(lab),
        "planting": planted,
        "reduction": reduction_table(reductions),
        **{f"timing with {measured.labels} labels": timing_table(measured) for measured in timings},
    }
    print("\n\n".join(f"## {name.capitalize()}\n\n{section}" for name, section in sections.items()))
    picture = ROOT / "docs/reference/paper.svg" if options.update_docs else options.plot
    plot(picture, reductions, timings)
    print(f"The plots are in {picture}", file=sys.stderr)
    if options.update_docs:
        refresh(ROOT / "docs/reference/paper.md", sections)


if __name__ == "__main__":
    main()
