"""`mine`, `count` and `search`."""

import json
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict, Unpack

from pspan import _binary
from pspan._errors import LimitError, PspanWarning
from pspan._inputs import Inputs, gather
from pspan._pattern import Pattern, Patterns


class SearchOptions(TypedDict, total=False):
    """The options of `search`. Each is the flag of the same name."""

    labels: Literal["all", "transitions", "places", "none"]
    relabel: Iterable[tuple[str, str]] | Mapping[str, str]
    ignore_case: bool
    where: bool
    skip_invalid: bool
    threads: int | None


class MineOptions(SearchOptions, total=False):
    """The options of `mine` and `count`."""

    min_size: int | None
    max_size: int | None
    closed: bool
    maximal: bool
    top: int | None
    algorithm: Literal["pspan", "pspan2", "dspan"]
    time_limit: float | None
    max_memory: int | str | None


def mine(inputs: Inputs, min_support: int | str | None = None, **options: Unpack[MineOptions]) -> Patterns:
    """Every frequent complete subnet, by falling support and then falling size.

    Args:
        inputs: A path, a pm4py net or a (net, im, fm) triple; several of them; or a dict from names to nets.
        min_support: A number of nets, or a percentage such as "10%". Needed unless `top` is given.
        labels: The labels that must agree: "all", "transitions", "places" or "none".
        relabel: Pairs of a regular expression and its replacement, applied in order to every label.
        ignore_case: Lower-case the labels.
        min_size, max_size: Bounds on the number of transitions.
        closed, maximal: Only the closed, or only the maximal patterns.
        top: Only the first so many patterns.
        where: Fill `Pattern.nets`.
        algorithm: "pspan", or a baseline: "pspan2" or "dspan".
        skip_invalid: Warn of a bad file and go on.
        threads: All cores by default.
        time_limit, max_memory: Seconds, and bytes or a size such as "4G".

    Raises:
        LimitError: A limit was reached. It holds the patterns found until then.
        UsageError: The options are impossible.
        PspanError: An input is bad.
    """
    return _patterns(_run(["mine", "--format=jsonl", *_mine_flags(min_support, options)], inputs))


def count(inputs: Inputs, min_support: int | str | None = None, **options: Unpack[MineOptions]) -> int:
    """The number of patterns that `mine` would return, without holding any of them."""
    outcome = _run(["mine", "--count", *_mine_flags(min_support, options)], inputs)
    found = int(outcome.output or 0)
    _raise_if_partial(outcome, Patterns(), found)
    return found


def search(patterns: Inputs, inputs: Inputs, **options: Unpack[SearchOptions]) -> Patterns:
    """Each of `patterns` with its support in `inputs`, 0 included, in the order given.

    Patterns may come from `mine`, or be anything that `mine` reads. The options are `labels`, `relabel`,
    `ignore_case`, `where`, `skip_invalid` and `threads`, as for `mine`.
    """
    flags = _flags(options, SearchOptions.__optional_keys__)
    # The command takes a single input for the patterns, and standard input is for the nets.
    with tempfile.NamedTemporaryFile(prefix="patterns-", suffix=".jsonl") as file:
        wanted = _run(["convert", "--format=jsonl"], patterns)
        _raise_if_partial(wanted, Patterns(), 0)
        file.write(wanted.output)
        file.flush()
        return _patterns(_run(["search", "--format=jsonl", *flags, file.name], inputs))


def _mine_flags(min_support: int | str | None, options: Mapping[str, Any]) -> list[str]:
    return _flags({"min_support": min_support, **options}, MineOptions.__optional_keys__ | {"min_support"})


def _flags(options: Mapping[str, Any], known: frozenset[str]) -> list[str]:
    flags = []
    for name, value in options.items():
        if name not in known:
            raise TypeError(f"unexpected option {name!r}; choose from {', '.join(sorted(known))}")
        flag = "--" + name.replace("_", "-")
        if value is None or value is False:
            continue
        if name == "relabel":
            for rule in value.items() if isinstance(value, Mapping) else value:
                if isinstance(rule, str) or len(rule) != 2:
                    raise TypeError("relabel takes a list of (regex, text) pairs")
                flags += [flag, *rule]
        else:
            flags.append(flag if value is True else f"{flag}={value}")
    return flags


def _run(arguments: list[str], inputs: Inputs) -> _binary.Outcome:
    gathered = gather(inputs)
    outcome = _binary.run([*arguments, "--quiet", *gathered.arguments()], gathered.nets)
    if outcome.message and not outcome.partial:
        warnings.warn(outcome.message, PspanWarning, stacklevel=3)
    return outcome


def _patterns(outcome: _binary.Outcome) -> Patterns:
    patterns = Patterns(Pattern.from_dict(json.loads(line)) for line in outcome.output.splitlines())
    _raise_if_partial(outcome, patterns, len(patterns))
    return patterns


def _raise_if_partial(outcome: _binary.Outcome, patterns: Patterns, found: int) -> None:
    if outcome.partial:
        error = LimitError(outcome.message)
        error.patterns, error.count = patterns, found
        raise error
