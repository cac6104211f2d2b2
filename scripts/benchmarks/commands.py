"""The sections on other commands and options. Each docstring is its line in `--help`."""

import os
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks import data
from benchmarks.measure import ABSENT, Words, agreed_patterns, phases, ratio, table, took, with_heap
from benchmarks.setting import MILLION, Setting

APPENDED_NETS = 1000


def examples(setting: Setting) -> None:
    """--examples 3 against the same run without --where"""
    row = table("Examples at 10%", "nets", "patterns", "without", "`--examples 3`", "ratio")
    with tempfile.TemporaryDirectory(dir=setting.folder) as scratch:
        words: Words = ["mine", setting.small.path, "--min-support=10%", "-o", f"{scratch}/all.jsonl"]
        plain, located = setting.in_turns(setting.own(*words), setting.own(*words, "--examples=3"))
    row(setting.small, agreed_patterns(plain, located), with_heap(plain), with_heap(located), ratio(located, plain))


def search(setting: Setting) -> None:
    """search for all patterns of a run, against that run"""
    row = table("Search at 10%", "nets", "patterns", "`mine`", "`search`", "ratio")
    with tempfile.TemporaryDirectory(dir=setting.folder) as scratch:
        patterns, nets = Path(scratch, "patterns.jsonl"), setting.small.path
        mining = replace(
            setting.own("mine", nets, "--min-support=10%", "-o", patterns),
            prepare=lambda: patterns.unlink(missing_ok=True),
        )
        mined, found = setting.in_turns(
            mining, setting.own("search", patterns, nets, "--format=jsonl", "-o", os.devnull)
        )
    row(setting.small, agreed_patterns(mined, found), with_heap(mined), with_heap(found), ratio(found, mined))


def summarize(setting: Setting) -> None:
    """summaries of up to a million process nets, and of each --models"""
    row = table("Summaries", "input", "fragments", "pspan", "phases")
    inputs = [(str(reservoir), reservoir.path) for reservoir in setting.process(MILLION)]
    for name, path in inputs + [(f"`{path.name}`", path) for path in setting.models]:
        (result,) = setting.in_turns(setting.own("summarize", path, "--format=jsonl", "-o", os.devnull))
        row(name, agreed_patterns(result), with_heap(result), phases(result))


def skip_stored(setting: Setting) -> None:
    """pack --append --skip-stored against `verify` and a plain append"""
    row = table(f"Appending {APPENDED_NETS:,} nets", "to", "`verify`", "plain", "`--skip-stored`", "ratio to both")
    stored, new = setting.medium.path, data.new_nets(setting.pspan, APPENDED_NETS, setting.folder)
    with tempfile.TemporaryDirectory(dir=setting.folder) as scratch:
        copy = Path(scratch, "reservoir")

        def copy_afresh() -> None:
            shutil.rmtree(copy, ignore_errors=True)
            shutil.copytree(stored, copy, copy_function=link_or_copy)

        append = replace(setting.own("pack", new, "-o", copy, "--append"), prepare=copy_afresh)
        skipping = replace(append, words=[*append.words, "--skip-stored"])
        read, plain, skipped = setting.in_turns(setting.own("verify", stored), append, skipping)
    both = replace(read, seconds=read.seconds + plain.seconds) if read and plain and not plain.failure else None
    row(setting.medium, took(read), took(plain), took(skipped), ratio(skipped, both))


def link_or_copy(source: str, target: str) -> None:
    """Shards never change, so a copy may share them."""
    if source.endswith(".shard") and Path(source).stat().st_dev == Path(target).parent.stat().st_dev:
        os.link(source, target)
    else:
        shutil.copy(source, target)


def labels(setting: Setting) -> None:
    """grouping --labels distinct labels, and mining each --models with --similar-labels"""
    row = table("Labels", "work", "patterns", "pspan")
    typed = data.typed_labels(setting.distinct_labels, setting.folder)
    (grouped,) = setting.in_turns(setting.own("labels", typed, "-o", os.devnull))
    row(f"grouping {setting.distinct_labels:,} labels", ABSENT, with_heap(grouped))
    for path in setting.models:
        (mined,) = setting.in_turns(
            setting.own("mine", path, "--min-support=5", "--similar-labels", "--closed", "--count")
        )
        row(f"`{path.name}` at 5, `--similar-labels --closed`", agreed_patterns(mined), with_heap(mined))
