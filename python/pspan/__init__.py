"""Frequent complete subnets of Petri nets. All mining is done by the `pspan` command, which this package runs.

>>> for pattern in pspan.mine("data", min_support="25%", closed=True):
...     print(pattern.support, [transition.label for transition in pattern.transitions])
"""

from pspan._binary import version
from pspan._changes import Change
from pspan._comparison import Comparison, ComparisonLimitError, Finding, compare
from pspan._errors import PspanError, PspanHint, PspanWarning, UsageError
from pspan._features import Features, features
from pspan._fragment import Fragment, Summary
from pspan._labels import Label, labels
from pspan._mining import SearchLimitError, count, mine, search
from pspan._packing import Packed, pack
from pspan._pattern import Arc, Occurrence, Pattern, Patterns, Place, Transition
from pspan._record import Group, RunRecord
from pspan._running import LimitError
from pspan._summary import SummaryLimitError, summarize

__all__ = [
    "Arc",
    "Change",
    "Comparison",
    "ComparisonLimitError",
    "Features",
    "Finding",
    "Fragment",
    "Group",
    "Label",
    "LimitError",
    "Occurrence",
    "Packed",
    "Pattern",
    "Patterns",
    "Place",
    "PspanError",
    "PspanHint",
    "PspanWarning",
    "RunRecord",
    "SearchLimitError",
    "Summary",
    "SummaryLimitError",
    "Transition",
    "UsageError",
    "compare",
    "count",
    "features",
    "labels",
    "mine",
    "pack",
    "search",
    "summarize",
    "version",
]
