"""`summarize`."""

from typing import Unpack

from pspan._fragment import Fragment, Summary
from pspan._inputs import Inputs, gather
from pspan._options import RunOptions, checked, with_json_lines
from pspan._pattern import Patterns
from pspan._results import records
from pspan._running import LimitError, run


class SummarizeOptions(RunOptions, total=False):
    """The options of `summarize`."""

    blocks: bool
    min_size: int | None
    top: int | None


class SummaryLimitError(LimitError):
    """The `LimitError` of `summarize`. Its `patterns` are empty."""

    summary: Summary
    """A valid summary, smaller than it could be."""


def summarize(inputs: Inputs, **options: Unpack[SummarizeOptions]) -> Summary:
    """The few fragments that the nets are made of, by falling saving. No transition lies in two uses.

    The choice is a heuristic; every figure and every use is exact. The options for labels, `output`, inputs and the
    run are those of `mine`.

    Args:
        inputs: As for `mine`. One net is enough.
        blocks: Use only parts with one way in and one way out, which could become subprocesses.
        min_size: Choose no fragment of fewer transitions.
        top: Return only the first so many fragments.
        where: Fill `Fragment.nets` with every use.
        examples: Fill it with only the first so many.

    Raises:
        SummaryLimitError: A limit was reached. It holds a smaller summary.
        UsageError: The options are impossible.
        PspanError: An input is bad.
    """
    given = checked(options, SummarizeOptions)
    outcome = run(["summarize"], with_json_lines(given), gather(inputs))
    summary = Summary(map(Fragment.from_dict, records(outcome.output)))
    summary.stats = outcome.stats
    if outcome.partial:
        error = SummaryLimitError._of(outcome, Patterns(), len(summary))
        error.summary = summary
        raise error
    return summary
