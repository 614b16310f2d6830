"""Fuel moisture and the heat that a fuel releases (WBT 4.2.3, Appendices 1.3 and 4.2)."""

from ..language.words import N_
from ..readings import causes
from ..working.terms import WITHHELD, ZERO, Reading, Term, erring, mean, short_for
from ..working.worksheet import Worksheet
from .water import WATER_KJ_KG_K

METER_READINGS = 9
# The latent heat of water at 25 °C, which ISO 19867-1 and the UCET take for a fuel's own moisture.
MOISTURE_LOSS_KJ_KG = 2443
WBT_MOISTURE_LATENT_KJ_KG = 2257
MOISTURE_AGREEMENT_PCT = 1.0


def wet_basis_pct(dry_basis_pct: Term) -> Term:
    return 100 * dry_basis_pct / (100 + dry_basis_pct)


def meter_paths(sheet: Worksheet) -> list[str]:
    if not sheet.has("moisture"):
        return []
    return [path for i in range(METER_READINGS) if sheet.has(path := f"moisture.meter_dry_pct.{i}")]


def is_metered(sheet: Worksheet) -> bool:
    """Whether the moisture that is used comes from a meter."""
    preferred = ("moisture_wet_pct", "moisture.dry_basis_pct", "moisture.oven_wet_g", "moisture.oven_dry_g")
    return bool(meter_paths(sheet)) and not any(map(sheet.has, preferred))


def entered_moisture_pct(sheet: Worksheet) -> float | None:
    """For a check, which does not ask for a moisture that is blank."""
    return moisture_wet_pct(sheet).value if sheet.has("moisture_wet_pct") or sheet.has("moisture") else None


def moisture_wet_pct(sheet: Worksheet) -> Term:
    """The direct value if there is one, else the oven's, else the meter's. A gas holds no moisture."""
    given = []
    if sheet.has("moisture_wet_pct"):
        given.append(sheet.read("moisture_wet_pct"))
    if sheet.has(path := "moisture.dry_basis_pct"):
        given.append(_worked_out(sheet, wet_basis_pct(sheet.read(path)), path))
    if sheet.has("moisture.oven_wet_g") or sheet.has("moisture.oven_dry_g"):
        wet = sheet.read("moisture.oven_wet_g")
        water = sheet.require(
            wet - sheet.read("moisture.oven_dry_g"),
            lambda g: g >= 0,
            "sample_gained_mass",
            "moisture.oven_dry_g",
            N_("The sample weighs {value} g more after drying. Check both masses."),
        )
        given.append(_worked_out(sheet, 100 * water / wet, "moisture.oven_wet_g", "moisture.oven_dry_g"))
    if taken := meter_paths(sheet):
        if len(taken) < METER_READINGS:
            sheet.warn(
                "few_meter_readings", taken[0], N_("Only {n} of the nine meter readings are entered."), n=len(taken)
            )
        given.append(_worked_out(sheet, wet_basis_pct(mean(map(sheet.read, taken))), *taken))
    if not given:
        return ZERO if sheet.general.value("fuel.state") == "gas" else sheet.read("moisture_wet_pct")
    values = [term.value for term in given if term.value is not None]
    if given[0].value is not None and max(values) - min(values) > MOISTURE_AGREEMENT_PCT:
        sheet.warn(
            "moisture_disagrees",
            "moisture_wet_pct",
            N_("The moisture readings give {low} to {high} % on the wet basis. {value} % is used."),
            low=min(values),
            high=max(values),
            value=given[0].value,
        )
    return given[0]


def _worked_out(sheet: Worksheet, wet_pct: Term, *paths: str) -> Term:
    """It errs as one typed moisture does. Nine readings of one meter do not average its error away."""
    reading = Reading(sheet.number, "moisture_wet_pct", causes.MOISTURE, worked_from=paths)
    return erring(wet_pct, Term(wet_pct.value, reading=reading))


def dry_g(moist_g: Term, moisture_pct: Term) -> Term:
    return moist_g * (1 - moisture_pct / 100)


def water_loss_kj_kg(
    *, boiling_c: Term, air_c: Term, latent_kj_kg: float, heat_capacity: float = WATER_KJ_KG_K
) -> Term:
    """Heat that warms the fuel's own moisture from the air's temperature and boils it off."""
    return heat_capacity * (boiling_c - air_c) + latent_kj_kg


def as_fired_kj_kg(*, lhv_kj_kg: Term, moisture_pct: Term, water_loss_kj_kg: Term | float) -> Term:
    """Heat from a kilogram of moist fuel (Appendix 4.1, EHV)."""
    dry = moisture_pct.value == 0
    if dry and isinstance(water_loss_kj_kg, Term) and water_loss_kj_kg.value is None:
        water_loss_kj_kg = MOISTURE_LOSS_KJ_KG  # a dry fuel needs it only for its ±
    moisture = moisture_pct / 100
    as_fired = lhv_kj_kg * (1 - moisture) - moisture * water_loss_kj_kg
    return short_for(as_fired, lhv_kj_kg) if dry else as_fired


def equivalent_dry_fuel_g(*, moist_g: Term, as_fired_kj_kg: Term, char_heat_j: Term | None, lhv_kj_kg: Term) -> Term:
    """Dry fuel that would release the same heat, net of moisture and char (Appendix 4.2, f_cd)."""
    released_j = moist_g * as_fired_kj_kg
    return (released_j if char_heat_j is None else released_j - char_heat_j) / lhv_kj_kg


def dry_fuel_burned_g(sheet: Worksheet, *, moist_g: Term, moisture_pct: Term, net_char_g: Term) -> Term:
    """Dry fuel whose carbon went into the exhaust (Appendix 4.2, under CB_c)."""
    dried_g = dry_g(moist_g, moisture_pct)
    if net_char_g.value is None:
        return WITHHELD
    read = sheet.general.read if net_char_g.value else sheet.general.read_if_usable
    burned_g = dried_g - net_char_g * read("fuel.char_carbon_fraction") / read("fuel.carbon_fraction")
    return burned_g if net_char_g.value else short_for(burned_g, dried_g)


def firepower_w(*, dry_fuel_g: Term, lhv_kj_kg: Term, minutes: Term) -> Term:
    return dry_fuel_g * lhv_kj_kg / (minutes * 60)
