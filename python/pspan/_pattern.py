"""Patterns as Python objects."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from html import escape
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, Self, SupportsIndex, overload

from pspan import _binary, _pm4py
from pspan._frame import bare_dict, frame
from pspan._record import RunRecord
from pspan._results import UnreadList, read_on_first_use
from pspan._text import json_lines

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_DRAWN = 20
# Gives equal texts as one object. The same few ids fill millions of entries.
_shared: Callable[[str], str] = lru_cache(maxsize=1 << 16)(str)


class Place(NamedTuple):
    """A place. Its capacity is None if it has no bound."""

    id: str
    label: str = ""
    capacity: int | None = None


class Transition(NamedTuple):
    """A transition. A silent one has the empty label."""

    id: str
    label: str = ""


class Arc(NamedTuple):
    """An arc between the ids of a place and a transition."""

    source: str
    target: str
    weight: int = 1
    kind: Literal["normal", "inhibitor", "reset", "read"] = "normal"


class Occurrence(NamedTuple):
    """The name of a net that contains a pattern, and its ids for the pattern's transitions, in their order.

    It unpacks and compares as that pair. Its count can be had by name only.
    """

    name: str
    transitions: tuple[str, ...]

    @property
    def occurrences(self) -> int | None:
        """From `search(occurrences=True)`, how often the net holds the pattern."""
        return None

    @property
    def more(self) -> bool:
        """Whether counting stopped before the last occurrence."""
        return False


class _CountedOccurrence(Occurrence):
    """A tuple cannot gain a field without growing, so the count lies in the attributes of a subclass."""

    _occurrences: int | None = None
    _more = False

    @property
    def occurrences(self) -> int | None:
        return self._occurrences

    @property
    def more(self) -> bool:
        return self._more

    def __repr__(self) -> str:
        return f"{Occurrence(*self)!r}"[:-1] + f", occurrences={self.occurrences}, more={self.more})"


def _occurrence_from_dict(record: dict[str, Any]) -> Occurrence:
    pair = _shared(record["name"]), tuple(map(_shared, record["transitions"]))
    if "occurrences" not in record:
        return Occurrence._make(pair)
    counted = _CountedOccurrence(*pair)
    counted._occurrences, counted._more = record["occurrences"], record.get("more", False)
    return counted


def _occurrence_to_dict(net: Occurrence) -> dict[str, Any]:
    return net._asdict() | ({} if net.occurrences is None else {"occurrences": net.occurrences, "more": net.more})


def _common_fields(record: dict[str, Any]) -> dict[str, Any]:
    """Those that patterns and fragments share."""
    nets = record.get("nets")
    return {
        "id": record["id"],
        "name": record["name"],
        "places": tuple([Place(**place) for place in record["places"]]),
        "transitions": tuple([Transition(**transition) for transition in record["transitions"]]),
        "arcs": tuple([Arc(**arc) for arc in record["arcs"]]),
        "nets": nets if nets is None or isinstance(nets, UnreadList) else tuple(map(_occurrence_from_dict, nets)),
        "label_options": record.get("label_options"),
    }


@dataclass(frozen=True, slots=True, repr=False)
class Pattern:
    """A complete subnet with its support. A notebook shows it as a drawing."""

    id: str
    """The same for isomorphic patterns, in every run, collection and release."""
    name: str
    support: int
    """The number of nets that contain it."""
    places: tuple[Place, ...]
    transitions: tuple[Transition, ...]
    arcs: tuple[Arc, ...]
    nets: tuple[Occurrence, ...] | None = None
    """With `where=True`, one occurrence in each net that contains it. With `examples`, in the first few by name."""
    label_options: Mapping[str, Any] | None = field(default=None, compare=False, kw_only=True)
    """Those that it was found with, if any. `search` and `features` use them."""

    _COLUMNS: ClassVar[tuple[str, ...]] = ()
    """Its further columns in a table."""

    @property
    def size(self) -> int:
        """The number of transitions."""
        return len(self.transitions)

    @classmethod
    def from_dict(cls, record: dict[str, Any]) -> Self:
        """The pattern of one parsed line of `--format jsonl`."""
        return cls(support=record["support"], **_common_fields(record), **cls._figures(record))

    @staticmethod
    def _figures(record: dict[str, Any]) -> dict[str, Any]:
        """The further fields of a subclass."""
        return {}

    def _caption(self) -> str:
        return f"support {self.support:,}"

    def to_dict(self) -> dict[str, Any]:
        """The object of `--format jsonl`, with default values spelt out."""
        record: dict[str, Any] = {"id": self.id, "support": self.support, "size": self.size, "name": self.name}
        parts: dict[str, Iterable[Place | Transition | Arc]]
        parts = {"places": self.places, "transitions": self.transitions, "arcs": self.arcs}
        record |= {key: [item._asdict() for item in items] for key, items in parts.items()}
        if self.nets is not None:
            record["nets"] = list(map(_occurrence_to_dict, self.nets))
        if self.label_options:
            record["label_options"] = dict(self.label_options)
        return record

    def to_pm4py(self) -> tuple[Any, Any, Any]:
        """A (net, im, fm) triple with empty markings, which pm4py draws and pspan reads back as the same pattern.

        pm4py knows neither capacities nor read arcs. They lie in `properties`, and it ignores them.
        """
        return _pm4py.from_dict(bare_dict(self))

    def svg(self) -> str:
        """A drawing, as a self-contained SVG document."""
        return _draw([self])[0]

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return f"<Pattern {self.id[:8]}, support {self.support}: {[label for _, label in self.transitions]}>"


read_on_first_use(Pattern, "nets", _occurrence_from_dict)


class Patterns(list[Pattern]):
    """A list of patterns. A notebook draws the first few, and a slice of it likewise."""

    stats: RunRecord | None = None
    """The record of the run that returned this list."""

    @overload
    def __getitem__(self, index: SupportsIndex) -> Pattern: ...
    @overload
    def __getitem__(self, index: slice) -> "Patterns": ...
    def __getitem__(self, index: SupportsIndex | slice) -> "Pattern | Patterns":
        return Patterns(super().__getitem__(index)) if isinstance(index, slice) else super().__getitem__(index)

    def to_frame(self, *, where: bool = False) -> "DataFrame":
        """The columns of `--format csv` in pandas: a row for each pattern, or with `where` for each of its `nets`."""
        return frame(self, ["support"], where, self[0]._COLUMNS if self else ())

    def _repr_html_(self) -> str:
        shown = self[:_MOST_DRAWN]
        heading = f"Patterns: {len(self):,}" + (f", of which the first {len(shown)}" if len(shown) < len(self) else "")
        return gallery(heading, shown, [f"{pattern._caption()}, size {pattern.size}" for pattern in shown])


def gallery(heading: str, patterns: Sequence[Pattern], captions: Sequence[str]) -> str:
    """Numbered drawings for a notebook. The heading and the captions are plain text."""
    figures = (
        '<figure style="margin:1em 0;overflow-x:auto">'
        f"<figcaption>[{index}] {escape(caption)}</figcaption>{svg}</figure>"
        for index, (caption, svg) in enumerate(zip(captions, _draw(patterns), strict=True))
    )
    return f"<div><p>{escape(heading)}</p>{''.join(figures)}</div>"


def _draw(patterns: Sequence[Pattern]) -> list[str]:
    if not patterns:
        return []
    drawn = _binary.run(["convert", "-", "--format=svg", "--quiet"], json_lines(map(bare_dict, patterns)))
    return [line.decode() for line in drawn.output.splitlines()]
