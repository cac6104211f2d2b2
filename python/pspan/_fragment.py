"""The fragments of a summary as Python objects."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, overload

from pspan._frame import frame
from pspan._pattern import (
    _MOST_DRAWN,
    Arc,
    Occurrence,
    Pattern,
    Place,
    Transition,
    _common_fields,
    _occurrence_from_dict,
    gallery,
)
from pspan._record import RunRecord
from pspan._results import read_on_first_use

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, slots=True, repr=False)
class Fragment:
    """A pattern that a summary uses. A notebook shows it as a drawing."""

    id: str
    """The id that `mine` gives to the same pattern."""
    name: str
    saving: int
    """The transitions saved by storing it once and putting one transition in place of each use."""
    uses: int
    used_in: int
    """The number of nets with a use. Others may contain it too."""
    places: tuple[Place, ...]
    transitions: tuple[Transition, ...]
    arcs: tuple[Arc, ...]
    nets: tuple[Occurrence, ...] | None = None
    """With `where=True`, each use, by the name of its net. With `examples`, the first few."""
    label_options: Mapping[str, Any] | None = field(default=None, compare=False, kw_only=True)
    """Those that it was found with, if any. `search` and `features` use them."""

    @property
    def size(self) -> int:
        """The number of transitions."""
        return len(self.transitions)

    @classmethod
    def from_dict(cls, record: dict[str, Any]) -> Self:
        """The fragment of one parsed line of `--format jsonl`."""
        return cls(saving=record["saving"], uses=record["uses"], used_in=record["used_in"], **_common_fields(record))

    def to_dict(self) -> dict[str, Any]:
        """The object of `--format jsonl`, with default values spelt out."""
        record = replace(self._as_pattern(), nets=self.nets).to_dict()
        del record["support"]
        return {"id": self.id, "saving": self.saving, "uses": self.uses, "used_in": self.used_in} | record

    def to_pm4py(self) -> tuple[Any, Any, Any]:
        """As `Pattern.to_pm4py`."""
        return self._as_pattern().to_pm4py()

    def svg(self) -> str:
        """A drawing, as a self-contained SVG document."""
        return self._as_pattern().svg()

    def _as_pattern(self) -> Pattern:
        """For its net alone: the support is only a lower bound."""
        parts = self.places, self.transitions, self.arcs
        return Pattern(self.id, self.name, self.used_in, *parts, label_options=self.label_options)

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return f"<Fragment {self.id[:8]}, {self.uses} uses: {[label for _, label in self.transitions]}>"


read_on_first_use(Fragment, "nets", _occurrence_from_dict)


class Summary(list[Fragment]):
    """A list of fragments. A notebook draws the first few, and a slice of it likewise."""

    stats: RunRecord | None = None
    """The record of the run that returned this list."""

    @property
    def saving(self) -> int:
        """The transitions that the fragments in this list save."""
        return sum(fragment.saving for fragment in self)

    @property
    def covered(self) -> int:
        """The transitions that lie in their uses."""
        return sum(fragment.uses * fragment.size for fragment in self)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Fragment: ...
    @overload
    def __getitem__(self, index: slice) -> "Summary": ...
    def __getitem__(self, index: SupportsIndex | slice) -> "Fragment | Summary":
        return Summary(super().__getitem__(index)) if isinstance(index, slice) else super().__getitem__(index)

    def to_frame(self, *, where: bool = False) -> "DataFrame":
        """The columns of `--format csv` in pandas: a row for each fragment, or with `where` for each use."""
        return frame(self, ["saving", "uses", "used_in"], where)

    def _repr_html_(self) -> str:
        shown = self[:_MOST_DRAWN]
        heading = f"Fragments: {len(self):,}, which cover {self.covered:,} transitions and save {self.saving:,}."
        if len(shown) < len(self):
            heading += f" These are the first {len(shown)}."
        captions = [
            f"size {one.size}, {one.uses:,} uses in {one.used_in:,} {'net' if one.used_in == 1 else 'nets'}, "
            f"saves {one.saving:,}"
            for one in shown
        ]
        return gallery(heading, [fragment._as_pattern() for fragment in shown], captions)
