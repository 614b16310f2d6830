"""What a file is, by its name: `FOLDER_Kind.csv`, a data-entry workbook, or a copy of either."""

import re
from typing import NamedTuple

ENERGY, FILTERS, TIMES, LOG = "EnergyInputs", "GravInputs", "PhaseTimes", "RawData"
TUNNEL, CHANNEL_ERRORS, BACKGROUNDS, SHIFTS = "EmissionInputs", "UCInputs", "BkgMethods", "TimeShifts"
AVERAGES, HEADER = "Averages", "Header"
# Where two hold a result, the later one counts.
OUTPUTS = ("GravOutputs", "EmissionOutputs", "EnergyOutputs", "AllOutputs")
KINDS = (ENERGY, FILTERS, TIMES, LOG, TUNNEL, CHANNEL_ERRORS, BACKGROUNDS, SHIFTS, HEADER, AVERAGES, *OUTPUTS)
WORKBOOK = "DataEntry"
ORIGINAL, COPY, PROCESSED = range(3)

_KIND_OF = {kind.casefold(): kind for kind in KINDS}
_TABLE = re.compile(rf"(?:(.*)[ _-])?({'|'.join(KINDS)})((?:[ _(.-].*)?)\.csv", re.IGNORECASE)
_WORKBOOK = re.compile(
    r"(.*?)[ _-]?(?:(?<![^ _-])(?:TE|ISO|IDC)_)?DataEntry(?:Sheet|Form)?(.*)\.(?:xls[xm]?|ods)", re.I
)
# LEMS's blank forms, and the uncertainties that it keeps beside a study's folders.
_TEMPLATES = ("foldername", "l3")


class Named(NamedTuple):
    """Of several files of one kind, that of the lowest `rank` is read."""

    prefix: str
    kind: str
    rank: int


def is_clutter(path: str) -> bool:
    """Hidden files, Excel's lock files, and what macOS adds to a zip."""
    return any(step == "__MACOSX" or (step.startswith((".", "~$")) and step.strip(".")) for step in path.split("/"))


def is_zip(path: str) -> bool:
    return path.casefold().endswith(".zip") and not is_clutter(path)


def named(path: str) -> Named | None:
    directory, _, name = path.rpartition("/")
    if is_clutter(path) or len(name) > 255:
        return None
    if match := _TABLE.fullmatch(name):
        prefix, kind, rest = match[1] or "", _KIND_OF.get(match[2].casefold()), match[3].casefold()
    elif match := _WORKBOOK.fullmatch(name):
        prefix, kind, rest = match[1], WORKBOOK, match[2]
    else:
        return None
    is_template = prefix.casefold() in _TEMPLATES and prefix != directory.rpartition("/")[2]
    if not kind or is_template or (kind == LOG and "shifted" in rest):
        return None
    return Named(prefix, kind, PROCESSED if "calibrated" in rest else COPY if rest else ORIGINAL)


def is_wanted(path: str) -> bool:
    """Whether the reader may use this file. The rest of a folder is pictures and LEMS's own workings."""
    return is_zip(path) or named(path) is not None
