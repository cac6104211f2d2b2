"""`pack`."""

import re
import warnings
from dataclasses import dataclass
from typing import Unpack

from pspan import _binary
from pspan._errors import PspanError, PspanWarning, UsageError
from pspan._inputs import Inputs, gather
from pspan._options import FilePath, InputOptions, checked, flags, path_argument

# The command's last line, with the nets added, dropped and now held.
_CONCLUSION = re.compile(
    r"(?:packed|[^:]*: added) ([\d,]+) nets? .*?(?:, dropped ([\d,]+), kept [\d,]+)?"
    r" \(now ([\d,]+) nets?, [^()]*\) in \S+ s"
)


class PackOptions(InputOptions, total=False):
    """The options of `pack`."""

    append: bool
    skip_stored: bool
    sync: bool
    force: bool
    shard_size: int | None
    progress: float | None


@dataclass(frozen=True, slots=True)
class Packed:
    """What `pack` did, in numbers of nets."""

    added: int
    dropped: int
    """With `sync`, the nets that the inputs no longer hold."""
    nets: int
    """All that the reservoir holds now."""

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
        sync: Make it hold exactly the nets of the inputs, and rewrite only the shards that lose a net.
        force: Replace it. With `append`, add nets that are mostly stored already, and with `sync`, drop more than
            half of its names; both are refused otherwise.
        shard_size: The most nets in a shard.
        sbml_labels, directed, skip_invalid, threads, progress: As for `mine`.
    """
    words, gathered = flags(checked(options, PackOptions)), gather(inputs)
    if gathered.names:
        raise UsageError("pack names the nets of files by their paths: give a list of them, not a dict")
    arguments = ["pack", f"--output={path_argument(reservoir)}", *words, *gathered.arguments()]
    warning, _, conclusion = _binary.run(arguments, gathered.nets).message.rpartition("\n")
    if warning:
        warnings.warn(warning, PspanWarning, stacklevel=2)
    found = _CONCLUSION.fullmatch(conclusion)
    if found is None:
        raise PspanError(f"the nets were packed, but the command is of another version: it said {conclusion!r}")
    added, dropped, nets = (int((number or "0").replace(",", "")) for number in found.groups())
    return Packed(added, dropped, nets)
