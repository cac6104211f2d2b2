"""The sections on summaries of blocks and on their time limit. Each docstring is its line in `--help`."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

from benchmarks.measure import Words, ratio, table, with_heap
from benchmarks.setting import MILLION, Setting

LIMITS = 1, 3, 10


def blocks(setting: Setting) -> None:
    """summarize --blocks against a plain summary, of up to a million process nets and of each --models"""
    row = table("Summaries of blocks", "input", "plain", "`--blocks`", "ratio")
    inputs = [(str(reservoir), reservoir.path) for reservoir in setting.process(MILLION)]
    for name, path in inputs + [(f"`{path.name}`", path) for path in setting.models]:
        words: Words = ["summarize", path, "--format=jsonl", "-o", os.devnull]
        plain, only_blocks = setting.in_turns(setting.own(*words), setting.own(*words, "--blocks"))
        row(name, with_heap(plain), with_heap(only_blocks), ratio(only_blocks, plain))


def time_limit(setting: Setting) -> None:
    """how soon a summary ends after its --time-limit"""
    row = table(f"A report on {setting.medium}", "limit", "fragments", "until writing", "ratio", "writing")
    with tempfile.TemporaryDirectory(dir=setting.folder) as scratch:
        file = Path(scratch, "run.json")
        for limit in LIMITS:
            words: Words = [setting.pspan, "summarize", setting.medium.path, "-o", f"{scratch}/report.html"]
            flags = [f"--time-limit={limit}", f"--threads={setting.threads}", f"--stats={file}"]
            done = subprocess.run([*words, *flags], capture_output=True, timeout=setting.timeout, check=False)
            if done.returncode not in (0, 3):
                raise SystemExit(done.stderr.decode())
            record = json.loads(file.read_bytes())
            writing = record["seconds"].get("writing", 0)
            before = record["seconds"]["total"] - writing
            row(
                f"{limit} s", f"{record['patterns']:,}", f"{before:.2f} s", f"{before / limit:.2f}x", f"{writing:.2f} s"
            )
