"""The commands for gBolt and Gaston."""

import subprocess
import sys
from pathlib import Path

from benchmarks.measure import Command
from benchmarks.setting import Graphs, Setting

GBOLT_WHEEL = "fast-gspan==0.1.3"
GASTON_ADDRESS_SPACE = 8 << 30


def gbolt(setting: Setting, graphs: Graphs, threads: int, *words: str | Path) -> Command:
    binary = setting.folder / "gbolt/fast_gspan/vendor/gbolt/build/gbolt"
    if not binary.exists():
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--only-binary=:all:"]
        subprocess.run([*pip, "--target", setting.folder / "gbolt", GBOLT_WHEEL], check=True, stdout=sys.stderr)
        binary.chmod(0o755)
    # gBolt rounds its threshold down.
    share = (graphs.threshold + 0.5) / graphs.count
    return Command([binary, "-i", graphs.path, "-s", str(share), *words], threads, setting.peer_runs)


def gbolt_patterns(prefix: Path) -> int:
    """Of one edge or more, in the files that gBolt wrote under `prefix`."""
    count, last = 0, b""
    for path in prefix.parent.glob(f"{prefix.name}.t*"):
        # Line by line: a child process inherits this one's peak memory as the floor of its own.
        with path.open("rb") as lines:
            for line in lines:
                count += (last, line[:1]) == (b"v", b"e")
                last = line[:1]
    return count


def gaston(setting: Setting, graphs: Graphs) -> Command | None:
    if setting.gaston_binary is None:
        return None
    # Gaston would take the closing line for a graph.
    copy = setting.folder / "gaston.gspan"
    with copy.open("wb") as out:
        out.writelines(graphs.lines())
    words: list[str | Path] = [setting.gaston_binary, str(graphs.threshold), copy]
    return Command(words, 1, setting.peer_runs, address_space=GASTON_ADDRESS_SPACE)
