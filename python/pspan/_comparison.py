"""`compare`."""

import csv
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsIndex, Unpack, overload

from pspan._errors import UsageError
from pspan._frame import frame
from pspan._inputs import Gathered, Inputs, gather
from pspan._options import FilePath, RunOptions, checked, with_json_lines
from pspan._pattern import _MOST_DRAWN, Pattern, Patterns, gallery
from pspan._record import Group, RunRecord
from pspan._results import records
from pspan._running import LimitError, run

if TYPE_CHECKING:
    from pandas import DataFrame


class CompareOptions(RunOptions, total=False):
    """The options of `compare`."""

    alpha: float | None
    min_support: int | str | None
    min_size: int | None
    max_size: int | None
    top: int | None


@dataclass(frozen=True, slots=True, repr=False, kw_only=True)
class Finding(Pattern):
    """A pattern that is significantly more common in one of two groups. Its `support` is that in both."""

    supports: tuple[int, int]
    """In the first group and in the second."""
    log10_p: float
    """The decimal logarithm of the p of Fisher's exact test, two-sided."""
    adjusted_p: float
    """That p times the number of patterns tested. It may round to 0."""

    @staticmethod
    def _figures(record: dict[str, Any]) -> dict[str, Any]:
        return {"supports": tuple(record["supports"]), "log10_p": record["log10_p"], "adjusted_p": record["adjusted_p"]}

    def to_dict(self) -> dict[str, Any]:
        """The object of `--format jsonl`, with default values spelt out."""
        figures = {"supports": list(self.supports), "log10_p": self.log10_p, "adjusted_p": self.adjusted_p}
        return Pattern.to_dict(self) | figures

    def __repr__(self) -> str:
        first, second = self.supports
        return f"<Finding {self.id[:8]}, in {first} against {second}: {[label for _, label in self.transitions]}>"


class Comparison(list[Finding]):
    """A list of findings. A notebook draws the first few, and a slice of it likewise."""

    stats: RunRecord | None = None
    """The record of the run that returned this list."""

    groups: tuple[Group, ...] = ()
    """The name and the size of each group, in the order of a finding's `supports`."""

    tested: int = 0
    """The number of patterns that were tested."""

    @overload
    def __getitem__(self, index: SupportsIndex) -> Finding: ...
    @overload
    def __getitem__(self, index: slice) -> "Comparison": ...
    def __getitem__(self, index: SupportsIndex | slice) -> "Finding | Comparison":
        if not isinstance(index, slice):
            return super().__getitem__(index)
        part = Comparison(super().__getitem__(index))
        part.groups, part.tested = self.groups, self.tested
        return part

    def to_frame(self, *, where: bool = False) -> "DataFrame":
        """The columns of `--format csv` in pandas: a row for each finding, or with `where` for each of its `nets`."""
        return frame(self, ["support"], where, ["support_first", "support_second", "log10_p", "adjusted_p"])

    def _repr_html_(self) -> str:
        shown = self[:_MOST_DRAWN]
        groups = " against ".join(f"{name} ({nets:,} nets)" for name, nets in self.groups)
        heading = f"{groups}. Patterns tested: {self.tested:,}. Findings: {len(self):,}"
        heading += f", of which the first {len(shown)}." if len(shown) < len(self) else "."
        return gallery(heading, shown, [self._caption(finding) for finding in shown])

    def _caption(self, finding: Finding) -> str:
        sides = zip(finding.supports, self.groups, strict=False)
        shares = " against ".join(f"{count:,} of {nets:,} ({count / nets:.0%})" for count, (_, nets) in sides)
        p = f"{finding.adjusted_p:.2g}" if finding.adjusted_p else "below 1e-300"
        return f"size {finding.size}, in {shares}, adjusted p {p}"


class ComparisonLimitError(LimitError):
    """The `LimitError` of `compare`."""

    comparison: Comparison
    """The findings at the lowest threshold that was completed, which `stats.min_support` gives."""


def compare(
    first: Inputs,
    second: Inputs | None = None,
    *,
    groups: FilePath | Mapping[str, object] | None = None,
    **options: Unpack[CompareOptions],
) -> Comparison:
    """The closed patterns that tell two groups of nets apart, by rising p.

    The test takes nets as independent, so copies inflate it. It shows association, not cause. The options for labels,
    `where`, `examples`, `output`, inputs and the run are those of `mine`.

    Args:
        first, second: The two groups, each as the inputs of `mine`. With `groups`, `first` holds both.
        groups: A dict from a net's name, or its end after a "/", to its group; or a CSV file with the columns `net`
            and `group`. The group that comes first there is the first. Nets whose group is None or NaN are left out.
        alpha: The chance of any false finding. 0.05 by default.
        min_support: Test no pattern that is in fewer nets of both groups together. By default, 1% of them or a tenth of
            the smaller group, whichever is less.
        max_size: Grow no pattern past so many transitions.
        min_size, top: Hide smaller findings, or all but the first so many.

    Raises:
        ComparisonLimitError: A limit was reached. It holds the comparison at a higher threshold.
        UsageError: The options are impossible.
        PspanError: An input or the groups are bad.
    """
    given = checked(options, CompareOptions)
    if (second is None) == (groups is None):
        raise UsageError("give either `second` or `groups`")
    with tempfile.TemporaryDirectory(prefix="pspan-") as folder:
        if second is None:
            grouping, gathered = {"groups": _table(groups, Path(folder, "groups.csv"))}, gather(first)
        else:
            grouping, gathered = _sides(gather(first), gather(second), Path(folder, "first.jsonl"))
        outcome = run(["compare"], with_json_lines(given) | grouping, gathered)
    comparison = Comparison(map(Finding.from_dict, records(outcome.output)))
    if stats := outcome.stats:
        comparison.stats, comparison.groups, comparison.tested = stats, stats.groups or (), stats.tested or 0
    if outcome.partial:
        error = ComparisonLimitError._of(outcome, Patterns(comparison), len(comparison))
        error.comparison = comparison
        raise error
    return comparison


def _table(groups: Any, file: Path) -> FilePath:
    # A Series of pandas is no `Mapping`, but has its `items`.
    if not hasattr(groups, "items"):
        return Path(groups)
    with file.open("w", encoding="utf-8", newline="") as table:
        rows = [(str(net), "" if _is_missing(group) else str(group)) for net, group in groups.items()]
        csv.writer(table, quoting=csv.QUOTE_ALL).writerows([("net", "group"), *rows])
    return file


def _is_missing(group: Any) -> bool:
    """None, or one of the marks that pandas has for a missing value. They are not equal to themselves."""
    try:
        return group is None or bool(group != group)
    except TypeError:
        # `pandas.NA` is neither true nor false.
        return True


def _sides(first: Gathered, second: Gathered, file: Path) -> tuple[dict[str, Any], Gathered]:
    """Groups of one path each go by it, and any others are called "first" and "second"."""
    are_paths = all(len(side.arguments()) == 1 and not side.nets for side in (first, second))
    first = first.with_nets_in(file)
    return {} if are_paths else {"first_inputs": len(first.paths)}, first.followed_by(second)
