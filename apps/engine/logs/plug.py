"""What a protocol takes from logger files. Importing this loads no NumPy."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, NamedTuple

from typing_extensions import TypeVar

from ..readings.cells import Cells
from ..readings.document import Replicate

if TYPE_CHECKING:
    from .inputs_and_outputs import Reduction

Replicate_contra = TypeVar("Replicate_contra", bound=Replicate, default=Replicate, contravariant=True)


class LogWindow(NamedTuple):
    """A stretch of a log that the protocol wants reduced, from the entered clock times.

    `key` is the section that it feeds, and `path` the group of cells that holds its filter.
    """

    key: str
    start: str | None
    end: str | None
    path: str = ""


@dataclass(frozen=True)
class LogPlug(Generic[Replicate_contra]):
    """What to take from logger files. `fill` gives cells; a None there hides a typed value.

    `alternatives` are changes to the general cells whose results are shown side by side.
    Without `averages`, the protocol takes the traces themselves, and no background is subtracted.
    `general` are general cells that are set, where blank, when an exhaust log is added.
    `replicate_pressure` is the replicate's cell for the air's pressure, where it is not the set's.
    Unless logger files are `accepted`, no page offers them, and one that is sent is refused.
    """

    windows: Callable[[Replicate_contra], Sequence[LogWindow]]
    fill: Callable[[Replicate_contra, "Reduction"], Cells]
    longest_interval_s: float = 10
    alternatives: Mapping[str, Cells] | None = None
    averages: bool = True
    general: Mapping[str, Any] = field(default_factory=dict)
    replicate_pressure: str = ""
    accepted: bool = True


# For a protocol that takes no logger files.
NO_LOGS: LogPlug = LogPlug(lambda replicate: (), lambda replicate, reduction: {}, accepted=False)
