"""The command line: a few options for the cluster, and all others for `pspan mine`."""

import argparse
from itertools import islice
from pathlib import Path

from pspan._errors import PspanError

_MANIFEST = "manifest.pspan"

_EPILOG = """\
Every other option goes to `pspan mine` as it is; see `pspan mine --help`. So does
  --gather-limit SIZE   --closed, --maximal and --top prune on this machine if the filtered
                        nets are no larger than this, and run unpruned otherwise (default: 1G)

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
    # The values of --relabel are free text, and may look like any option.
    plain, rules = [], []
    for word in (rest := iter(words)):
        if word == "--relabel":
            rules += [word, *islice(rest, 2)]
        else:
            plain.append(word)
    arguments, others = parser.parse_known_args(plain, Arguments())
    if not others or others[0].startswith("-"):
        parser.error("give the RESERVOIR before the options of `pspan mine`")
    if others[1:] and not others[1].startswith("-"):
        parser.error("a cluster mines one reservoir; join several with `pspan pack`")
    if arguments.worker_threads and not arguments.workers:
        parser.error("--worker-threads needs --workers; a running worker has its own --nthreads")
    arguments.mine = others + rules
    arguments.reservoir = _reservoir(others[0])
    return arguments


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m pspan.cluster",
        usage="%(prog)s RESERVOIR --min-support N|P%% (--scheduler ADDRESS | --workers N) [options]",
        description="Mine a reservoir on a Dask cluster. The output is that of `pspan mine`.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("--scheduler", metavar="ADDRESS", help="use a running cluster whose workers see RESERVOIR")
    which.add_argument("--workers", metavar="N", type=_positive, help="start a local cluster on 127.0.0.1")
    for flag, metavar, default, text in [
        ("--worker-threads", "N", None, "threads of each local worker (default: an even share of the cores)"),
        ("--parts", "N", None, "split the shards into so many parts (default: one for each worker)"),
        ("--wait", "SECONDS", 10, "give up after so long without a scheduler or without any worker (default: 10)"),
    ]:
        parser.add_argument(flag, metavar=metavar, type=_positive, default=default, help=text)
    parser.add_argument("--stats", action="store_true", help="print each round's time and bytes to standard error")
    return parser


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError("give a whole number from 1 up")
    return int(text)


def _reservoir(text: str) -> str:
    path = Path(text)
    try:
        path.stat()
        packed = (path / _MANIFEST).exists()
    except OSError as error:
        raise PspanError(f"{text}: {error.strerror}") from error
    if not packed:
        raise PspanError(f"{text}: not a reservoir; make one on shared storage with `pspan pack INPUT -o DIR`")
    return str(path.absolute())
