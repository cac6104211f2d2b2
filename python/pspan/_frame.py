"""Results as a table of pandas."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pspan import _binary
from pspan._errors import UsageError
from pspan._text import json_lines

if TYPE_CHECKING:
    from pandas import DataFrame


def bare_dict(result: Any) -> dict[str, Any]:
    """The `to_dict()` of a result without its `nets`, which stay unread."""
    record: dict[str, Any] = replace(result, nets=None).to_dict()
    return record


def frame(results: Sequence[Any], figures: Sequence[str], where: bool, contrast: Sequence[str] = ()) -> "DataFrame":
    """The CSV of results. `figures` stand before the size. `contrast` follows the labels, and opens with `supports`."""
    try:
        from pandas import DataFrame
    except ImportError as error:
        raise ImportError("to_frame needs pandas: install it") from error
    if where and any(result.nets is None for result in results):
        raise UsageError("these results do not name their nets: find them with where=True")

    rows = list(map(bare_dict, results))
    for row in rows:
        row["labels"] = " | ".join(one["label"] for one in row["transitions"])
        row.update(zip(contrast, row.get("supports", ()), strict=False))
    table = DataFrame(rows, columns=["id", *figures, "size", "labels", *contrast])
    table["structure"] = _structures(rows)
    if not where:
        return table
    table = table.loc[table.index.repeat([len(result.nets) for result in results])].reset_index(drop=True)
    entries = [entry for result in results for entry in result.nets]
    table["net"] = [entry.name for entry in entries]
    table["transitions"] = [" | ".join(entry.transitions) for entry in entries]
    if any(entry.occurrences is not None for entry in entries):
        table["occurrences"] = [entry.occurrences for entry in entries]
    table["structure"] = table.pop("structure")
    return table


def _structures(records: Sequence[dict[str, Any]]) -> list[str]:
    if not records:
        return []
    nets = ({key: record[key] for key in ("name", "places", "transitions", "arcs")} for record in records)
    return [line.decode() for line in _binary.run(["structures", "-", "--quiet"], json_lines(nets)).output.splitlines()]
