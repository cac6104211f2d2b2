"""The command line: a few options for the cluster, and all others for `pspan mine`."""

import argparse
from collections import deque
from pathlib import Path

_EPILOG = """\
Every other option goes to `pspan mine` as it is; see `pspan mine --help`. So does
  --gather-limit SIZE   patterns that are too many to count are grown on this machine; the workers
                        filter for it if that leaves no more than this (default: 1G)
  --stats FILE          after RESERVOIR, or as --stats=FILE: write the run record

examples:
  python -m pspan.cluster /shared/nets --min-support 10% --scheduler tcp://10.0.0.1:8786
  python -m pspan.cluster nets --min-support 3 --closed --workers 4 -o report.html
"""


class Arguments(argparse.Namespace):
    """The parsed command line."""

    reservoir: str
    """Absolute, because workers run in other folders."""
    mine: list[str]
    """The arguments of `pspan mine`, as they were typed."""
    scheduler: str | None
    workers: int | None
    worker_threads: int | None
    parts: int | None
    wait: int
    stats: bool


def parse(words: list[str]) -> Arguments:
    """Exits with status 2 on wrong usage."""
    parser = _parser()
    plain, passed_on = _set_aside(parser, words)
    arguments, others = parser.parse_known_args(plain, Arguments())
    if not others or others[0].startswith("-"):
        parser.error("give the RESERVOIR before the options of `pspan mine`")
    if others[1:] and not others[1].startswith("-"):
        parser.error("a cluster mines one reservoir; join several with `pspan pack`")
    if arguments.scheduler is None and arguments.workers is None:
        parser.error("one of the arguments --scheduler --workers is required")
    if arguments.worker_threads and not arguments.workers:
        parser.error("--worker-threads needs --workers; a running worker has its own --nthreads")
    arguments.mine = others + passed_on
    arguments.reservoir = str(Path(others[0]).absolute())
    return arguments


def _set_aside(parser: argparse.ArgumentParser, words: list[str]) -> tuple[list[str], list[str]]:
    """The words for `parser`, and the options of `pspan mine` that it would misread."""
    plain: list[str] = []
    passed_on: list[str] = []
    rest = deque(words)
    while rest:
        word = rest.popleft()
        if word == "--relabel":
            # Its values are free text, and may look like any option.
            passed_on += [word, *(rest.popleft() for _ in range(min(2, len(rest))))]
        elif word.startswith("--stats="):
            passed_on.append(word)
        elif word == "--stats" and rest and not rest[0].startswith("-") and _has_reservoir(parser, plain):
            passed_on += [word, rest.popleft()]
        else:
            plain.append(word)
    return plain, passed_on


def _has_reservoir(parser: argparse.ArgumentParser, words: list[str]) -> bool:
    """Until it has come, a word after the cluster's own `--stats` is the reservoir."""
    return bool(parser.parse_known_args(words)[1])


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m pspan.cluster",
        usage="%(prog)s RESERVOIR --min-support N|P%% (--scheduler ADDRESS | --workers N) [options]",
        description="Mine a reservoir on a Dask cluster. The output is that of `pspan mine`.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--scheduler", metavar="ADDRESS", help="use a running cluster whose workers see RESERVOIR")
    which.add_argument("--workers", metavar="N", type=_positive, help="start a local cluster on 127.0.0.1")
    for flag, metavar, default, text in [
        ("--worker-threads", "N", None, "threads of each local worker (default: an even share of the cores)"),
        (
            "--parts",
            "N",
            None,
            "split the shards into so many parts (default: one a worker, or more if none has started)",
        ),
        (
            "--wait",
            "SECONDS",
            10,
            "wait so long for the scheduler, for a first worker, or for one to answer (default: 10)",
        ),
    ]:
        parser.add_argument(flag, metavar=metavar, type=_positive, default=default, help=text)
    parser.add_argument("--stats", action="store_true", help="without a FILE: print each round's time and bytes")
    return parser


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError("give a whole number from 1 up")
    return int(text)
