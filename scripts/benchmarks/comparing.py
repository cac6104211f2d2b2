"""The sections on comparisons and the matrix. Each docstring is its line in `--help`."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

from benchmarks.measure import ratio, table, with_heap
from benchmarks.setting import MILLION, Setting

MATRIX_PATTERNS = 1000


def write_groups(setting: Setting, reservoir: Path, path: Path) -> None:
    """Puts the nets that hold one pattern into the first group, so that much is significant and p is tiny."""

    def command(*words: str | Path) -> list[str | Path]:
        return [setting.pspan, *words, "--quiet"]

    patterns = subprocess.check_output(command("mine", reservoir, "--min-support=40%", "--format=jsonl"))
    rows = subprocess.check_output(
        command("search", "-", reservoir, "--format=svmlight"), input=patterns.splitlines()[-1]
    )
    with path.open("w") as out:
        out.write("net,group\n")
        for row in rows.decode().splitlines():
            values, name = row.split(" # ", 1)
            out.write(f"{name},{'with' if values.endswith(':1') else 'without'}\n")


def compare(setting: Setting) -> None:
    """compare against mine --closed at the same threshold"""
    columns = "nets", "threshold", "tested", "significant", "least log10 p", "`mine --closed`", "`compare`", "ratio"
    row = table("Comparisons at 10%", *columns)
    for reservoir in setting.process(MILLION):
        with tempfile.TemporaryDirectory(dir=setting.folder) as scratch:
            groups, findings = Path(scratch, "groups.csv"), Path(scratch, "findings.jsonl")
            write_groups(setting, reservoir.path, groups)
            mined, compared = setting.in_turns(
                setting.own("mine", reservoir.path, "--min-support=10%", "--closed", "-o", f"{scratch}/closed.jsonl"),
                setting.own("compare", reservoir.path, "--min-support=10%", "--groups", groups, "-o", findings),
            )
            if not mined or not compared or mined.failure or compared.failure:
                row(reservoir, *[""] * 4, with_heap(mined), with_heap(compared), ratio(compared, mined))
                continue
            with findings.open() as lines:
                least = json.loads(next(lines))["log10_p"]
        figures = [f"{compared.record[field]:,}" for field in ("min_support", "tested", "patterns")]
        if (compared.record["min_support"], compared.record["tested"]) != (mined.record["min_support"], mined.patterns):
            raise SystemExit("compare has tested other patterns than mine has found")
        row(reservoir, *figures, f"{least:,.0f}", with_heap(mined), with_heap(compared), ratio(compared, mined))


def matrix(setting: Setting) -> None:
    """search --format svmlight under --max-memory 1G, against the supports alone"""
    row = table(f"The matrix of {MATRIX_PATTERNS:,} patterns", "nets", "supports alone", "matrix", "ratio")
    with tempfile.TemporaryDirectory(dir=setting.folder) as scratch:
        patterns = Path(scratch, "patterns.jsonl")
        top = [f"--top={MATRIX_PATTERNS}", "--min-support=10%", "--quiet"]
        subprocess.run([setting.pspan, "mine", setting.small.path, *top, "-o", patterns], check=True)
        for reservoir in setting.process(MILLION):
            supports, rows = setting.in_turns(
                *(
                    setting.own("search", patterns, reservoir.path, "--max-memory=1G", form, "-o", os.devnull)
                    for form in ("--format=jsonl", "--format=svmlight")
                )
            )
            row(reservoir, with_heap(supports), with_heap(rows), ratio(rows, supports))
