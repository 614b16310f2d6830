"""The readings of EnergyInputs: the test's description, the room, the clock and the pots."""

import re

from apps.engine.language.errors import InputError
from apps.engine.language.words import brief, tr
from apps.engine.physics.gas import KPA_PER_UNIT
from apps.engine.readings.validation import printable
from apps.protocols.boiling.document import MAX_POTS
from apps.protocols.iso.document import PHASE_LABELS

from . import fuels, masses
from .draft import Draft
from .model import PHASES
from .tables import Table, listed

# A pressure's unit is told by its size, since sheets are found with the wrong heading: each, and what it stays below.
_PRESSURES = (("inHg", 40), ("kPa", 200), ("hPa", 2000), ("Pa", float("inf")))
_KPA_PER_UNIT = KPA_PER_UNIT | {"Pa": 0.001, "mmHg": KPA_PER_UNIT["inHg"] / 25.4}
_KNOWN = re.compile(
    r"test_(name|number)|date|name_of_tester|location|stove_type/model|\w+_comments|boil_temp|weight_total|gravflo[12]"
    r"|(initial|final)_(air_temp|rh|pressure|wind_velocity)|pot[1-4]_dry_mass|(fuel|char)_heating_value"
    r"|char_higher_heating_value|fuel_(type|source|dimensions|mc|higher_heating_value|cfrac_db|correction_value)(_[1-3])?"
    r"|((start|end|boil)_time|fire_start_material|weight|(initial|final|end|max)_water_temp_pot[1-4]"
    r"|(initial|final)_(fuel_mass(_[1-3])?|char_mass|pot[1-4]_mass))_[hml]p"
)
_HEATING_PHASE = re.compile(r"(start|end)_time_l[15]")


def phases_run(inputs: Table) -> dict[str, str]:
    """Refuses what is not an ISO 19867-1 test."""
    for name, entry in inputs.entries.items():
        in_pounds = "mass" in name and inputs.unit(name) in ("lb", "lbs") and inputs.number_if_any(name)
        if in_pounds or (entry.value and _HEATING_PHASE.fullmatch(name)):
            raise inputs.refusal(
                name, tr("Phases L1 and L5, or pounds, mark a heating stove's test. Only ISO 19867-1 tests are read.")
            )
    if not any(f"start_time_{suffix}" in inputs.entries for suffix in PHASES):
        raise InputError(
            tr("{file} has no row start_time_hp, _mp or _lp, so it is not of an ISO 19867-1 test.", file=inputs.source)
        )
    run = {suffix: phase for suffix, phase in PHASES.items() if inputs.text(f"start_time_{suffix}")}
    if not run:
        raise InputError(tr("No phase has a start time in {file}, so none was run.", file=inputs.source))
    for suffix in [suffix for suffix in PHASES if suffix not in run]:
        if inputs.text(f"end_time_{suffix}") or inputs.number_if_any(f"final_pot1_mass_{suffix}"):
            inputs.notes.append(
                tr("{phase} has readings but no start time, so it is left out.", phase=tr(PHASE_LABELS[PHASES[suffix]]))
            )
    return run


def fill(draft: Draft) -> None:
    _description(draft)
    _room(draft)
    fuels.fill(draft)
    for suffix, phase in draft.phases.items():
        for name, cell in (("start_time", "start.time"), ("end_time", "end.time"), ("boil_time", "boil_time")):
            draft.replicate.clock(f"{phase}.{cell}", draft.inputs, f"{name}_{suffix}")
        draft.replicate.text(f"{phase}.starter", draft.inputs.text(f"fire_start_material_{suffix}"))
    for index in range(MAX_POTS):
        _pot(draft, index)
    masses.note_grams(draft)
    _weights(draft)
    _note_unknown(draft.inputs)


def _note_unknown(inputs: Table) -> None:
    """A misspelt name must not pass for a blank reading."""
    unknown = [
        printable(name)
        for name, entry in inputs.entries.items()
        if entry.value and not _KNOWN.fullmatch(name) and inputs.number_if_any(name) != 0
    ]
    if unknown:
        inputs.notes.append(
            tr(
                "These rows of {file} are not known, and are left out: {names}.",
                file=inputs.source,
                names=listed(unknown),
            )
        )


def _description(draft: Draft) -> None:
    text = draft.inputs.text
    draft.general.text("code", text("test_name"))
    draft.general.text("stove.name", text("stove_type/model"))
    draft.general.text("location", text("location"))
    draft.replicate.text("testers", text("name_of_tester"))
    comments = [text("general_comments")] + [
        f"{tr(label)}: {comment}" for phase, label in PHASE_LABELS.items() if (comment := text(f"{phase}_comments"))
    ]
    draft.replicate.text("notes", "\n".join(comments))


def _either(inputs: Table, *names: str) -> str:
    return next((name for name in names if inputs.text(name)), names[0])


def _room(draft: Draft) -> None:
    inputs, replicate = draft.inputs, draft.replicate
    replicate.celsius("air_c", inputs, "initial_air_temp")
    replicate.celsius("air_end_c", inputs, "final_air_temp")
    replicate.number("humidity_pct", inputs, _either(inputs, "initial_rh", "final_rh"))
    replicate.number("wind_m_s.0", inputs, "initial_wind_velocity")
    replicate.number("wind_m_s.1", inputs, "final_wind_velocity")
    _pressure(draft, _either(inputs, "initial_pressure", "final_pressure"))
    # The newer form works its boiling point out from the pressure, with a slip.
    if not (fuels.has_slots(draft) and "pressure_kpa" in replicate.cells):
        replicate.celsius("boiling_point_c", inputs, "boil_temp")


def _pressure(draft: Draft, name: str) -> None:
    value, headed = draft.inputs.number_if_any(name) or 0, draft.inputs.unit(name)
    unit = next(unit for unit, below in _PRESSURES if value < below)
    unit = "mmHg" if unit == "hPa" and headed == "mmhg" and value < 830 else unit
    draft.replicate.number("pressure_kpa", draft.inputs, name, times=_KPA_PER_UNIT[unit])
    if value and headed.replace("mbar", "hpa") != unit.casefold():
        draft.notes.append(tr("The pressure of {value} is read as {unit}, by its size.", value=brief(value), unit=unit))


def _pot(draft: Draft, index: int) -> None:
    inputs, pot = draft.inputs, f"pot{index + 1}"
    used = [
        suffix for suffix in draft.phases if index == 0 or masses.is_weighed(draft, masses.pair(f"{pot}_mass", suffix))
    ]
    if used:
        masses.put_one(draft, f"pot_dry_g.{index}", f"{pot}_dry_mass", most_kg=masses.DRY_POT_KG)
    for suffix in used:
        phase, water = draft.phases[suffix], f"water_temp_{pot}_{suffix}"
        for moment, name in zip(("start", "end"), masses.pair(f"{pot}_mass", suffix), strict=True):
            masses.put_one(draft, f"{phase}.{moment}.pot_g.{index}", name, most_kg=masses.FULL_POT_KG)
        draft.replicate.celsius(f"{phase}.start.water_c.{index}", inputs, f"initial_{water}")
        draft.replicate.celsius(f"{phase}.highest_water_c.{index}", inputs, f"max_{water}")
        last = _either(inputs, f"end_{water}", f"final_{water}")
        draft.replicate.celsius(f"{phase}.end.water_c.{index}", inputs, last)


def _weights(draft: Draft) -> None:
    """Weights that are all 0 were not entered."""
    weights = {phase: draft.inputs.number(f"weight_{suffix}") for suffix, phase in PHASES.items()}
    if any(weights.values()):
        draft.general.cells |= {f"weights.{phase}": weight or 0.0 for phase, weight in weights.items()}
