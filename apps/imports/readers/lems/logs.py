"""A test's raw log, reduced as any other logger file is. NumPy is loaded only when a log is read."""

import hashlib
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from apps.engine.language.errors import InputError
from apps.engine.language.words import tr
from apps.engine.logs.settings import LogSettings
from apps.engine.readings import cells
from apps.engine.readings.edits import with_cells
from apps.engine.readings.validation import printable
from apps.protocols import loading
from apps.protocols.iso import ISO
from apps.protocols.registry import protocol_named

from ..limits import MAX_LOG_BYTES, check_size
from .filters import Logged, Times
from .model import File, Test

if TYPE_CHECKING:
    from apps.engine.logs.series import Signal

    from ..log import Log

# Above this, a box has logged its filter's flow as raw counts.
MOST_L_MIN = 100


def _read(file: File) -> tuple["Log", str]:
    """The log, and its SHA-256."""
    from ..log import read_log

    check_size(file.size, MAX_LOG_BYTES)
    try:
        with file.open() as stream:
            log = read_log(stream)
            stream.seek(0)
            digest = hashlib.sha256()
            while block := stream.read(2**20):
                digest.update(block)
    except OSError as error:
        raise InputError(f"{error.strerror}.") from None
    return log, digest.hexdigest()


def with_log(test: Test) -> Test:
    """The test with what its log fills. A log that cannot be read leaves a note, and the typed readings."""
    if test.log is None:
        return test
    from apps.engine.logs.filled_cells import feed, record

    name = printable(test.log.name)
    try:
        log, sha256 = _read(test.log)
        settings = LogSettings.model_validate(cells.nest(LogSettings, test.settings))
        document = loading.join(ISO, test.general, [test.replicate])
        fed = feed(protocol_named(ISO.key).logs, document, {"exhaust": log.signals}, settings)
        kept = {"files": [{"name": name, "sha256": sha256}]} | record(fed, log.findings, traces=True)
        replicate = with_cells(test.replicate, fed.cells | {"log": kept})
        loading.join(ISO, test.general, [replicate])
    except InputError as error:
        return replace(test, notes=(*test.notes, no_emissions(f"{name}: {error}")))
    return replace(test, replicate=replicate)


def no_emissions(problem: object) -> str:
    return tr("{problem} No emissions are taken from the log.", problem=problem)


def filter_flows(file: File | None) -> Logged:
    """For a folder that lacks LEMS's averages. The log is read only if a flow is asked for."""

    @cache
    def columns() -> dict[str, "Signal"]:
        if file:
            with suppress(InputError):  # `with_log` says what is wrong with it
                log, _ = _read(file)
                return {column.casefold(): log.signals[channel] for channel, column in log.columns.items()}
        return {}

    def mean(column: str, times: Times) -> float | None:
        if not (flow := columns().get(column)):
            return None
        from apps.engine.logs import time_spans

        part = flow.within(time_spans.places(*times, (flow.start, flow.end))[0])
        return float(part.mean()) if part and abs(part.mean()) < MOST_L_MIN else None

    return mean
