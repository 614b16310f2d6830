"""A test's fuels and its char. The older layout has one fuel; the newer has three slots, of which char may take one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from apps.engine.language.errors import InputError
from apps.engine.language.words import brief, tr
from apps.engine.physics.fuel import MOISTURE_LOSS_KJ_KG
from apps.engine.physics.fuel_analysis import KJ_KG_PER_UNIT, WOOD_GROSS_LESS_NET_KJ_KG
from apps.engine.readings.edits import UNREAD
from apps.engine.readings.validation import printable
from apps.protocols.iso.document import FUELS, MOISTURES

from . import masses
from .draft import Draft, exact
from .model import AS_FIRED, CHAR, DRY, FUEL, HEATING_VALUE, RICH_FUEL

SLOTS = ("", "_1", "_2", "_3")
RICH_CARBON = 0.75
CHAR_GROSS_LESS_NET_KJ_KG = 1200
# Dry wood's net value lies here. A value as fired that implies more than this was probably the dry one.
DRY_WOOD_KJ_KG = (17_000, 20_500)
_STATES = {
    "liquid": re.compile(r"\b(alcoh?ol|alcool|(bio)?m?[eé]th?anol|k[eé]ros[eè]ne|queroseno|paraffin|diesel)\b", re.I),
    "gas": re.compile(r"\b(lpg|glp|gpl|propane|butane|methane|(bio)?ga[sz])\b", re.I),
}
_CHARCOAL = re.compile(r"\b(char|charcoal|biochar|charbon|carb[oó]n)\b", re.I)
_HYDROCARBONS = {re.compile(r"\b(lpg|propane|butane)\b", re.I): 3300, re.compile(r"\bkerosene\b", re.I): 2600}


@dataclass(frozen=True)
class Slot:
    """`suffix` ends its names. `gains` are its changes of mass, in the phases in which it was weighed."""

    suffix: str
    name: str
    carbon: float | None
    gains: tuple[float, ...]

    @property
    def is_rich(self) -> bool:
        return self.carbon > RICH_CARBON if self.carbon else bool(_CHARCOAL.search(self.name))

    @property
    def grows(self) -> bool:
        return any(gain > 0 for gain in self.gains)

    @property
    def label(self) -> str:
        return printable(self.name) or f"fuel_type{self.suffix}"


def has_slots(draft: Draft) -> bool:
    return any(f"fuel_higher_heating_value{suffix}" in draft.inputs.entries for suffix in SLOTS)


def fill(draft: Draft) -> None:
    if has_slots(draft):
        _fill_slots(draft)
    else:
        _describe(draft, FUELS[0], "")
        _weigh(draft, "fuel_g", "fuel_mass", masses.FUEL_FED_KG)
        _only_heating_value(draft)
        _char_rows(draft)


def _per_unit(draft: Draft, name: str) -> float:
    units = {unit.casefold(): factor for unit, factor in KJ_KG_PER_UNIT.items()}
    return units.get(draft.inputs.unit(name), 1)


def _heat(draft: Draft, path: str, name: str, *, less: float = 0) -> None:
    draft.general.number(path, draft.inputs, name, times=_per_unit(draft, name), plus=-less)


def _describe(draft: Draft, group: str, suffix: str) -> None:
    name = draft.inputs.text(f"fuel_type{suffix}")
    draft.general.text(f"{group}.name", name)
    draft.general.text(f"{group}.origin", draft.inputs.text(f"fuel_source{suffix}"))
    draft.general.text(f"{group}.description", draft.inputs.text(f"fuel_dimensions{suffix}"))
    draft.replicate.number(MOISTURES[group], draft.inputs, f"fuel_mc{suffix}")
    for state, pattern in _STATES.items():
        if pattern.search(name) and not draft.replicate.cells.get(MOISTURES[group]):
            draft.general.cells[f"{group}.state"] = state
            draft.replicate.cells.pop(MOISTURES[group], None)


def _weigh(draft: Draft, cell: str, stem: str, most_change_kg: float) -> bool:
    """Says whether it was weighed in any phase."""
    used = [
        suffix for suffix in draft.phases if cell == "fuel_g" or masses.is_weighed(draft, masses.pair(stem, suffix))
    ]
    for suffix in used:
        masses.put_pair(draft, draft.phases[suffix], cell, masses.pair(stem, suffix), most_change_kg=most_change_kg)
    return bool(used)


def _only_heating_value(draft: Draft) -> None:
    """LEMS applies it to the moist fuel, though its form asks for a lower heating value."""
    name, answer = "fuel_heating_value", AS_FIRED
    value = (draft.inputs.number_if_any(name) or 0) * _per_unit(draft, name)
    water = draft.replicate.cells.get(MOISTURES["fuel"], 0) / 100
    if value and 0 < water < 1:
        text = tr(
            "Is the heating value of {value} kJ/kg that of the fuel as fired, or of dry fuel? LEMS took it as fired.",
            value=f"{value:.0f}",
        )
        low, high = DRY_WOOD_KJ_KG
        if low <= value <= high < (value + MOISTURE_LOSS_KJ_KG * water) / (1 - water):
            doubt = tr(
                "For wood with {moisture} % moisture it looks like the dry value, and as fired it makes the efficiencies too low.",
                moisture=brief(100 * water),
            )
            text = f"{text} {doubt}"
        choices = {AS_FIRED: tr("As fired, with its moisture"), DRY: tr("Of dry fuel")}
        answer = draft.ask(HEATING_VALUE, text, choices, guess=AS_FIRED)
    _heat(draft, "fuel.lhv_kj_kg" if answer == DRY else "fuel.as_fired_kj_kg", name)


def _char_rows(draft: Draft) -> None:
    if not _weigh(draft, "char_g", "char_mass", masses.CHAR_MADE_KG):
        return
    if draft.inputs.text(gross := "char_higher_heating_value"):
        _heat(draft, "fuel.char_lhv_kj_kg", gross, less=CHAR_GROSS_LESS_NET_KJ_KG)
    else:
        _heat(draft, "fuel.char_lhv_kj_kg", "char_heating_value")


def _slot(draft: Draft, suffix: str) -> Slot:
    carbon = draft.inputs.number(f"fuel_cfrac_db{suffix}")
    pairs = [masses.pair(f"fuel_mass{suffix}", phase) for phase in draft.phases]
    gains = tuple(masses.gain(draft, names) for names in pairs if masses.is_weighed(draft, names))
    fraction = carbon / 100 if carbon and carbon > 1 else carbon
    return Slot(suffix, draft.inputs.text(f"fuel_type{suffix}"), fraction, gains)


def _used_slots(draft: Draft) -> list[Slot]:
    """If no weighed fuel has a heating value, the first keeps its readings, and its results are withheld."""
    weighed = [slot for suffix in SLOTS if (slot := _slot(draft, suffix)).gains]
    valued = [slot for slot in weighed if draft.inputs.text(f"fuel_higher_heating_value{slot.suffix}")]
    used = [slot for slot in weighed if slot in valued or (slot is weighed[0] and slot.suffix in SLOTS[:2])]
    for slot in weighed:
        if slot not in used:
            draft.notes.append(
                tr("“{fuel}” was weighed but has no heating value, so it is left out, as in LEMS.", fuel=slot.label)
            )
    return used or [_slot(draft, SLOTS[1])]


def _fill_slots(draft: Draft) -> None:
    main, *others = _used_slots(draft)
    rich = max((slot for slot in others if slot.is_rich), key=lambda slot: slot.grows, default=None)
    is_char = rich is not None and _is_char(draft, rich, [main, *others])
    leftover = rich is not None and not is_char and rich.grows and main.is_rich
    burned = [main, *(slot for slot in others if slot is not rich or not (is_char or leftover))]
    for group, slot in zip(FUELS, burned, strict=False):
        _fuel(draft, group, slot)
    if rich and is_char:
        _char(draft, rich)
    elif rich and leftover:
        _add_leftover(draft, rich)
    else:
        _char_rows(draft)
    if (is_char or leftover) and any(masses.is_weighed(draft, masses.pair("char_mass", each)) for each in draft.phases):
        draft.notes.append(tr("Char is entered both as a fuel and in rows of its own. Those rows are left out."))


def _is_char(draft: Draft, slot: Slot, slots: Sequence[Slot]) -> bool:
    """Char comes from a leaner fuel, and gains mass. What only loses mass was burned."""
    text = tr("Is “{fuel}”, which is rich in carbon, char that the fire made, or fuel?", fuel=slot.label)
    choices = {CHAR: tr("Char that the fire made"), FUEL: tr("Fuel, and what is left of it is unburned")}
    made = slot.grows and not all(each.is_rich for each in slots)
    return draft.ask(RICH_FUEL, text, choices, guess=CHAR if made else FUEL) == CHAR


def _gross_less_net(draft: Draft, slot: Slot) -> float:
    if (given := draft.inputs.number(name := f"fuel_correction_value{slot.suffix}")) is not None:
        return given * _per_unit(draft, name)
    usual = CHAR_GROSS_LESS_NET_KJ_KG if slot.is_rich else WOOD_GROSS_LESS_NET_KJ_KG
    return next((value for pattern, value in _HYDROCARBONS.items() if pattern.search(slot.name)), usual)


def _fuel(draft: Draft, group: str, slot: Slot) -> None:
    _describe(draft, group, slot.suffix)
    most_kg = masses.FUEL_FED_KG if group == FUELS[0] else masses.OTHER_FUEL_FED_KG
    _weigh(draft, f"{group}_g", f"fuel_mass{slot.suffix}", most_kg)
    name = f"fuel_higher_heating_value{slot.suffix}"
    _heat(draft, f"{group}.lhv_kj_kg", name, less=_gross_less_net(draft, slot))
    if gross := draft.inputs.number_if_any(name):
        draft.general.cells[f"{group}.hhv_kj_kg"] = exact(gross * _per_unit(draft, name))
    if slot.carbon:
        draft.general.cells[f"{group}.carbon_fraction"] = slot.carbon


def _char(draft: Draft, slot: Slot) -> None:
    _weigh(draft, "char_g", f"fuel_mass{slot.suffix}", masses.CHAR_MADE_KG)
    general, path = draft.general.cells, "fuel.char_lhv_kj_kg"
    _heat(draft, path, f"fuel_higher_heating_value{slot.suffix}", less=_gross_less_net(draft, slot))
    if slot.carbon:
        general["fuel.char_carbon_fraction"] = slot.carbon
    if path in general and (moisture := draft.inputs.number(f"fuel_mc{slot.suffix}")):
        general[path] = exact(general[path] * (1 - moisture / 100) - MOISTURE_LOSS_KJ_KG * moisture / 100)


def _add_leftover(draft: Draft, slot: Slot) -> None:
    """A charcoal stove's remains, entered in a slot of their own, are weighed in with its fuel."""
    apart = Draft(draft.inputs, draft.phases, {})
    apart.in_grams = draft.in_grams
    _weigh(apart, "char_g", f"fuel_mass{slot.suffix}", masses.CHAR_MADE_KG)
    readings, left = draft.replicate.cells, apart.replicate.cells
    for phase in draft.phases.values():
        if UNREAD in left or (f"{phase}.start.char_g" in left and f"{phase}.end.char_g" not in left):
            raise InputError(tr("A weighing of “{fuel}” is blank or cannot be read.", fuel=slot.label))
        for moment in ("start", "end"):
            if (path := f"{phase}.{moment}.fuel_g") in readings:
                readings[path] = exact(readings[path] + left.get(f"{phase}.{moment}.char_g", 0))
    draft.notes.append(tr("The masses of “{fuel}” are added to those of the first fuel.", fuel=slot.label))
