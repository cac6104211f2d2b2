"""The sections on keeping a collection and its labels in order. Each docstring is its line in `--help`."""

import json
import os
import random
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks import data
from benchmarks.commands import link_or_copy
from benchmarks.measure import ratio, table, with_heap
from benchmarks.setting import Setting

SYNCED_NETS = 20_000


def sync(setting: Setting) -> None:
    """pack --sync after the last 1% of the nets were edited, against --force"""
    row = table("Syncing", "process nets", "`--force`", "`--sync`", "ratio")
    text = data.process_nets(setting.pspan, SYNCED_NETS, 1, setting.folder, ".jsonl")
    stored = data.process_nets(setting.pspan, SYNCED_NETS, 1, setting.folder)
    with tempfile.TemporaryDirectory(dir=setting.folder) as scratch:
        edited, copy = Path(scratch, "edited.jsonl"), Path(scratch, "reservoir")
        with text.open() as lines, edited.open("w") as out:
            for number, line in enumerate(lines):
                out.write(line.replace('"label":"', '"label":"new ', 1) if number >= SYNCED_NETS * 0.99 else line)

        def copy_afresh() -> None:
            shutil.rmtree(copy, ignore_errors=True)
            shutil.copytree(stored, copy, copy_function=link_or_copy)

        packs = (setting.own("pack", edited, "-o", copy, flag) for flag in ("--force", "--sync"))
        forced, synced = setting.in_turns(*(replace(pack, prepare=copy_afresh) for pack in packs))
    row(f"{SYNCED_NETS:,}", with_heap(forced), with_heap(synced), ratio(synced, forced))


def peptides(setting: Setting) -> None:
    """grouping labels of the same three words, and eight times as many"""
    row = table("Peptides", "10,000 labels", "80,000 labels", "ratio")
    paths = [write_peptides(count, setting.folder) for count in (10_000, 80_000)]
    few, many = setting.in_turns(*(setting.own("labels", path, "-o", os.devnull) for path in paths))
    row(with_heap(few), with_heap(many), ratio(many, few))


def write_peptides(count: int, folder: Path) -> Path:
    dice, path = random.Random(1), folder / f"peptides-{count}.jsonl"
    with path.open("w") as out:
        for _ in range(count // 100):
            labels = ("-".join(dice.choices(["Ala", "Gly", "Ser"], k=20)) for _ in range(100))
            transitions = [{"id": f"t{at}", "label": label} for at, label in enumerate(labels)]
            print(json.dumps({"places": [], "transitions": transitions, "arcs": []}), file=out)
    return path
