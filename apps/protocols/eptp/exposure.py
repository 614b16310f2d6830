"""A replicate's CO, put through the room model (EPTP, Appendix I)."""

from collections.abc import Mapping
from functools import partial

from apps.engine.language.words import N_, tr
from apps.engine.readings import uncertainty_notes as notes
from apps.engine.working.charts import Chart, Mark, Series
from apps.engine.working.terms import NUDGE, WITHHELD, Links, Term, named, resting_on, total

from ..boiling import phase_equations
from ..boiling.document import SIMMER
from ..boiling.phase_order import phases_run
from . import emissions
from .document import EptpDocument, EptpPhase, EptpWorksheet
from .metrics import ROOM, ROOM_LIMITS
from .room_model import LONGEST_BURN_MIN, STEPS_PER_MIN, RoomCurve, room_curve

DEFAULT_ROOM = {"volume_m3": 30.0, "air_changes_h": 15.0}
# The minutes that each figure is a mean over.
WINDOWS_MIN = {"peak_co_mg_m3": 0, "co_15_min_mg_m3": 15, "co_60_min_mg_m3": 60}

# An input of the model: a phase or the room, and the quantity.
Input = tuple[str, str]


def record(sheet: EptpWorksheet) -> None:
    _check_leak_is_used(sheet)
    curve = sheet.once(_curve)
    if curve is None:
        return
    label = N_("Highest value of the curve dC/dt = CO rate / V − a × C, with the phases run end to end")
    if sheet.get(SIMMER, "duration_min").invalid:
        sheet.invalidate(ROOM)
    for key, highest in _highest(curve).items():
        symbol = f"max C̄_{WINDOWS_MIN[key]}" if WINDOWS_MIN[key] else "max C"
        sheet.put(ROOM, key, resting_on(named(highest, symbol, label, "mg/m³"), partial(_links, sheet, key)))
    if sheet.general.value("stove.chimney"):
        sheet.put(ROOM, "leaked_co_g", total(_entering_g(sheet).values()))
    for name in DEFAULT_ROOM:
        sheet.put(ROOM, name, _room_input(sheet, name))


def _check_leak_is_used(sheet: EptpWorksheet) -> None:
    typed = sheet.general.has("room.leak_pct") or any(sheet.has(f"{run}.indoor") for run in phases_run(sheet))
    if typed and not sheet.general.value("stove.chimney"):
        sheet.general.warn(
            "leak_without_chimney",
            "stove.chimney",
            N_(
                "A leak into the room is entered, but is used only for a stove with a chimney. Say whether this one has a chimney."
            ),
        )


def _room_input(sheet: EptpWorksheet, name: str) -> Term:
    path = f"room.{name}"
    return sheet.general.read(path) if sheet.general.has(path) else Term(DEFAULT_ROOM[name])


def _entering_g(sheet: EptpWorksheet) -> dict[str, Term]:
    """By phase. All of an open stove's CO enters the room, and of a chimney stove's only what leaks."""
    phases = (*phase_equations.high_power_phases(sheet), SIMMER)
    emitted = {phase: sheet.get(phase, "co_g") for phase in phases}
    if not sheet.general.value("stove.chimney"):
        return emitted
    if any(emissions.leak_is_measured(sheet, phase) for phase in phases):
        return {phase: sheet.read(f"{phase}.indoor.co_g") for phase in phases}
    if sheet.general.has("room.leak_pct"):
        return {phase: grams * sheet.general.read("room.leak_pct") / 100 for phase, grams in emitted.items()}
    if any(grams.value is not None for grams in emitted.values()):
        sheet.warn(
            "leak_not_entered",
            f"{phases[0]}.indoor.co_g",
            N_(
                "A chimney takes CO out of the room, so room CO is withheld. Enter each phase's indoor CO, or in the general information the share that enters the room."
            ),
        )
    return dict.fromkeys(phases, WITHHELD)


def _inputs(sheet: EptpWorksheet) -> dict[Input, Term]:
    inputs = {(ROOM, name): _room_input(sheet, name) for name in DEFAULT_ROOM}
    for phase, entering in _entering_g(sheet).items():
        inputs |= {(phase, "minutes"): sheet.get(phase, "duration_min"), (phase, "grams"): entering}
    return inputs


def _values(sheet: EptpWorksheet) -> dict[Input, float]:
    return {key: term.value for key, term in sheet.once(_inputs).items() if term.value is not None}


def _curve(sheet: EptpWorksheet) -> RoomCurve | None:
    values = _values(sheet)
    missing = {section for section, _ in sheet.once(_inputs).keys() - values.keys()}
    if missing - {ROOM}:
        return None
    if sum(value for (_, name), value in values.items() if name == "minutes") > LONGEST_BURN_MIN:
        sheet.warn(
            "burn_too_long", "", N_("The phases last over two days, so room CO is withheld. Check their durations.")
        )
        return None
    return None if missing else _modelled(sheet, values)


def _modelled(sheet: EptpWorksheet, values: Mapping[Input, float]) -> RoomCurve:
    """The phases run end to end. Each spreads its CO as it was logged, or else evenly."""
    minutes, emitted = [0.0], [0.0]
    for phase in (phase for phase, name in values if name == "minutes"):
        times, shares = _shape(sheet, phase)
        begun, before = minutes[-1], emitted[-1]
        minutes += [begun + values[phase, "minutes"] * time for time in times]
        emitted += [before + values[phase, "grams"] * share for share in shares]
    return room_curve(minutes, emitted, **{name: values[ROOM, name] for name in DEFAULT_ROOM})


def _highest(curve: RoomCurve) -> dict[str, float]:
    return {
        key: float((curve.running_mean(window) if window else curve.mg_m3).max()) for key, window in WINDOWS_MIN.items()
    }


def _slopes(sheet: EptpWorksheet) -> dict[Input, dict[str, float]]:
    """Of each figure by each input, from the model itself. A duration moves by a whole step of the model's clock."""
    values, slopes = _values(sheet), {}
    for key, value in values.items():
        step = min(1 / STEPS_PER_MIN, value / 2) if key[1] == "minutes" else NUDGE * (abs(value) or 1)
        above, below = (_highest(_modelled(sheet, values | {key: value + by})) for by in (step, -step))
        slopes[key] = {figure: (above[figure] - below[figure]) / (2 * step) if step else 0 for figure in above}
    return slopes


def _links(sheet: EptpWorksheet, figure: str) -> Links:
    return [(sheet.once(_slopes)[key][figure], term) for key, term in sheet.once(_inputs).items()]


def uncertainty_notes(document: EptpDocument) -> list[str]:
    return [
        *notes.common(document),
        N_(
            "The ± of room CO holds the errors of the grams emitted and of the durations. It leaves out when in a phase the CO was emitted, and how far a real room is from the model."
        ),
    ]


def _shape(sheet: EptpWorksheet, phase: str) -> tuple[list[float], list[float]]:
    """The share of a phase's CO that had been emitted by each share of its time."""
    readings: EptpPhase = getattr(sheet.part, phase)
    trace = readings.co_g_min
    if trace:
        from apps.engine.logs.series import Signal

        rate = Signal.of(trace.seconds, trace.values)
        if len(rate) > 1 and (emitted := rate.cumulative().values)[-1] > 1e-9:
            return ((rate.seconds[1:] - rate.start) / (rate.end - rate.start)).tolist(), (
                emitted[1:] / emitted[-1]
            ).tolist()
    return [1.0], [1.0]


def charts(sheet: EptpWorksheet) -> list[Chart]:
    curve = sheet.once(_curve)
    if curve is None:
        return []
    lines = {
        tr("At each instant"): curve.mg_m3,
        tr("15-minute mean"): curve.running_mean(15),
        tr("60-minute mean"): curve.running_mean(60),
    }
    every = max(STEPS_PER_MIN // 2, len(curve.minutes) // 600)
    series = [Series(name, curve.minutes[::every].tolist(), values[::every].tolist()) for name, values in lines.items()]
    limits = [
        Mark(tr("Limit: {name}", name=name.lower()), limit)
        for name, limit in zip(lines, ROOM_LIMITS.values(), strict=True)
    ]
    return [Chart(tr("CO in the room"), tr("Minutes after lighting"), "mg/m³", series, limits)]
