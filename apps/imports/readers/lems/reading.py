"""One folder's files, as the cells of a test."""

from collections.abc import Callable, Iterable

from apps.engine.language.errors import InputError
from apps.engine.language.words import tr
from apps.engine.readings.cells import Cells
from apps.protocols import loading
from apps.protocols.iso import ISO

from . import calibration, dates, energy, filters, logs, names, settings, uncertainty, workbook
from .draft import Draft
from .filters import Times
from .model import SUFFIXES, Answers, File, Folder, Refusal, Test
from .tables import Table, read_table

Reader = Callable[[File, list[str]], Table]


def read_tests(folders: Iterable[Folder], answers: Answers | None = None) -> tuple[list[Test], list[Refusal]]:
    tests, refusals = [], []
    for folder in folders:
        try:
            tests.append(read_test(folder, answers))
        except InputError as error:
            refusals.append(Refusal(folder.name, str(error)))
    return tests, refusals


def read_test(folder: Folder, answers: Answers | None = None) -> Test:
    """Only unusable readings refuse it. Another file that cannot be read leaves a note, and withholds what it gives."""
    if folder.problem:
        raise InputError(folder.problem)
    notes = list(folder.notes)
    inputs = _inputs(folder, notes)
    draft = Draft(inputs, energy.phases_run(inputs), answers or {})
    energy.fill(draft)
    log = folder.files.get(names.LOG)
    dates.fill(draft, log)

    tunnel, moved, log_settings = Table(), dict[str, Times](), Cells()
    if log:
        try:
            tunnel = _table(folder, names.TUNNEL, notes)
            moved, log_settings = _log_settings(draft, folder, tunnel)
        except InputError as error:  # a default must not stand in for a setting that was meant
            notes.append(logs.no_emissions(error))
            log = None
    elif folder.files.keys() & {names.FILTERS, names.TIMES}:
        notes.append(tr("The folder has no RawData file, so its emissions cannot be worked out."))

    weighings, averages = (_optional(folder, kind, notes) for kind in (names.FILTERS, names.AVERAGES))
    windows = settings.typed_windows(draft) | moved
    filters.fill(draft, filters.Sources(weighings, averages, windows, logs.filter_flows(log)))
    channels = _optional(folder, names.CHANNEL_ERRORS, notes, uncertainty.channel_errors)
    uncertainty.fill(draft, channels=channels, averages=averages, tunnel=tunnel, filters=weighings)
    loading.join(ISO, draft.general.cells, [draft.replicate.cells])
    stored = _stored(folder, notes)
    return Test(
        folder.name,
        draft.general.cells,
        draft.replicate.cells,
        log,
        log_settings,
        tuple(dict.fromkeys(notes)),
        tuple(draft.questions),
        tunnel.entries | inputs.entries,
        stored,
        folder.within,
        tuple(draft.in_grams.values()),
    )


def _table(folder: Folder, kind: str, notes: list[str], read: Reader = read_table) -> Table:
    return read(folder.files[kind], notes) if kind in folder.files else Table(notes=notes)


def _optional(folder: Folder, kind: str, notes: list[str], read: Reader = read_table) -> Table:
    try:
        return _table(folder, kind, notes, read)
    except InputError as error:
        notes.append(tr("{problem} This file is left out.", problem=error))
        return Table(notes=notes)


def _inputs(folder: Folder, notes: list[str]) -> Table:
    """EnergyInputs is what LEMS calculated from. Only the workbook says which stove an older test was of."""
    if names.ENERGY not in folder.files:
        return _table(folder, names.WORKBOOK, notes, workbook.read_workbook)
    book = _optional(folder, names.WORKBOOK, notes, workbook.read_workbook)
    if not book.entries:
        return _table(folder, names.ENERGY, notes)
    table = _optional(folder, names.ENERGY, notes)
    if not table.entries:
        return book
    if said := workbook.disagreement(table, book):
        notes.append(said)
    table.entries |= {name: book.entry(name) for name in workbook.ABOUT if not table.text(name)}
    return table


def _log_settings(draft: Draft, folder: Folder, tunnel: Table) -> tuple[dict[str, Times], Cells]:
    """The windows that differ from the phases' times, and the settings."""
    times, methods = (_table(folder, kind, draft.notes) for kind in (names.TIMES, names.BACKGROUNDS))
    moved = settings.moved_windows(draft, times)
    replicate = loading.join(ISO, {}, [draft.replicate.cells]).replicates[0]
    order = [SUFFIXES[window.key] for window in ISO.logs.windows(replicate)]
    found = settings.windows(times, moved, order) | settings.flow_grid(tunnel) | settings.backgrounds(methods)
    draft.notes += settings.not_applied(_optional(folder, names.SHIFTS, draft.notes))
    log = folder.files[names.LOG]
    if names.HEADER in folder.files and "calibrated" not in log.name.casefold():
        found |= calibration.corrections(folder.files[names.HEADER], log, draft.notes)
    return moved, found


def _stored(folder: Folder, notes: list[str]) -> dict[str, float]:
    found: dict[str, float] = {}
    for kind in names.OUTPUTS:
        table = _optional(folder, kind, notes)
        table.notes = []  # LEMS itself repeats names among its results
        found |= table.numbers()
    return found
