"""What `mine` returns with `since`."""

from dataclasses import dataclass
from typing import Any

from pspan._pattern import Pattern


@dataclass(frozen=True, slots=True, repr=False, kw_only=True)
class Change(Pattern):
    """A pattern whose support has changed since an earlier run. Its `support` is the later one that is known."""

    supports: tuple[int | None, int | None]
    """Before and now. None stands for a support below the threshold."""

    _COLUMNS = ("support_before", "support_now")

    @staticmethod
    def _figures(record: dict[str, Any]) -> dict[str, Any]:
        return {"supports": tuple(record["supports"])}

    def to_dict(self) -> dict[str, Any]:
        """The object of `--format jsonl`, with default values spelt out."""
        return Pattern.to_dict(self) | {"supports": list(self.supports)}

    def _caption(self) -> str:
        before, now = ("infrequent" if support is None else f"{support:,}" for support in self.supports)
        return f"support {before} → {now}"

    def __repr__(self) -> str:
        return f"<Change {self.id[:8]}, {self._caption()}: {[label for _, label in self.transitions]}>"
