"""Results as a table of pandas."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from pspan import _binary
from pspan._errors import UsageError
from pspan._text import json_lines

if TYPE_CHECKING:
    from pandas import DataFrame


def frame(
    records: Sequence[dict[str, Any]], figures: Sequence[str], where: bool, contrast: Sequence[str] = ()
) -> "DataFrame":
    """The CSV of results, from their `to_dict()`. `figures` stand before the size, `contrast` after the labels."""
    try:
        from pandas import DataFrame
    except ImportError as error:
        raise ImportError("to_frame needs pandas: install it") from error
    if where and any("nets" not in record for record in records):
        raise UsageError("these results do not name their nets: find them with where=True")

    columns = ["id", *figures, "size", "labels", *contrast]
    rows: list[dict[str, Any]] = [
        record | {"labels": " | ".join(one["label"] for one in record["transitions"]), "structure": structure}
        for record, structure in zip(records, _structures(records), strict=True)
    ]
    if where:
        rows = [row | _entry(net) for row in rows for net in row["nets"]]
        columns += ["net", "transitions"]
        if any(row["occurrences"] is not None for row in rows):
            columns.append("occurrences")
    return DataFrame(rows, columns=[*columns, "structure"])


def _entry(net: Mapping[str, Any]) -> dict[str, Any]:
    return {"net": net["name"], "transitions": " | ".join(net["transitions"]), "occurrences": net.get("occurrences")}


def _structures(records: Sequence[dict[str, Any]]) -> list[str]:
    if not records:
        return []
    nets = ({key: record[key] for key in ("name", "places", "transitions", "arcs")} for record in records)
    return [line.decode() for line in _binary.run(["structures", "-", "--quiet"], json_lines(nets)).output.splitlines()]
