"""`pack`."""

from dataclasses import dataclass, field
from typing import Unpack

from pspan._errors import PspanError, UsageError
from pspan._inputs import Inputs, gather
from pspan._options import FilePath, InputOptions, checked, path_argument
from pspan._record import RunRecord
from pspan._running import run


class PackOptions(InputOptions, total=False):
    """The options of `pack`."""

    append: bool
    skip_stored: bool
    sync: bool
    changes: FilePath | None
    force: bool
    shard_size: int | None
    progress: float | None
    stats: FilePath | None


@dataclass(frozen=True, slots=True)
class Packed:
    """What `pack` did, in numbers of nets."""

    added: int
    dropped: int
    """With `sync`, the nets that the inputs no longer hold."""
    nets: int
    """All that the reservoir holds now."""
    stats: RunRecord | None = field(default=None, compare=False, repr=False)
    """The record of the run, with `files_read`."""

    @property
    def kept(self) -> int:
        """Those of them that it held before."""
        return self.nets - self.added


def pack(inputs: Inputs, reservoir: FilePath, **options: Unpack[PackOptions]) -> Packed:
    """Stores nets in a reservoir, which every other call reads without parsing. A failure leaves it as it was.

    Args:
        inputs: As for `mine`, but a dict may hold no paths.
        reservoir: A folder, which is created if need be.
        append: Add to the reservoir if there is one.
        skip_stored: With `append`, leave out each net that it holds already, with the same name and content.
        sync: Make it hold exactly the nets of the inputs, and read only the files that may have changed.
        changes: With `sync`, a CSV file that gets each net that was added, edited or removed.
        force: Replace it. With `append`, add nets that are mostly stored already, and with `sync`, drop more than
            half of its names; both are refused otherwise.
        shard_size: The most nets in a shard.
        sbml_labels, directed, skip_invalid, threads, progress, stats: As for `mine`.
    """
    given, gathered = checked(options, PackOptions), gather(inputs)
    if gathered.names:
        raise UsageError("pack names the nets of files by their paths: give a list of them, not a dict")
    stats = run(["pack", f"--output={path_argument(reservoir)}"], given, gathered).stats
    if stats is None or stats.added is None or stats.dropped is None or stats.kept is None:
        raise PspanError("the nets were packed, but the record of that could not be written: check stats and TMPDIR")
    return Packed(stats.added, stats.dropped, stats.added + stats.kept, stats)
