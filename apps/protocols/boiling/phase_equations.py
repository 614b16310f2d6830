"""The steps of a phase that the WBT and the EPTP work out alike (WBT 4.2.3, Appendices 2.2 and 4)."""

from collections.abc import Sequence
from dataclasses import dataclass

from apps.engine.language.parsing import LARGEST_READING
from apps.engine.language.words import N_
from apps.engine.physics.water import LATENT_KJ_KG, WATER_KJ_KG_K
from apps.engine.working.terms import WITHHELD, Term, mean, total
from apps.engine.working.worksheet import Worksheet

from . import plausibility
from .document import BOILING_C, COLD, HOT, MAX_POTS, SIMMER, SIMMER_WATER
from .plausibility import LONG_PHASE_MIN

SIMMER_MIN = 45
SIMMER_SLACK_MIN = 3
# Soot and condensation can add this much to a pot that has lost no water.
POT_GAIN_SLACK_G = 20
PLAUSIBLE_EFFICIENCY_PCT = (3, 75)
PLAUSIBLE_SIMMER_SHARE = (0.03, 2)
SHORT_PHASE_MIN = 1
# Stands in where the calorific value, the moisture or the char is not known yet.
LEANEST_FUEL_KJ_KG = 5000
NO_TIME = N_("No time passed. Check the start and end times.")
NOT_HEATED = N_("The water is no warmer at the end than at the start. Check both temperatures.")
IMPLAUSIBLE_EFFICIENCY = N_(
    "An efficiency of {value} % is implausible. Check the fuel and pot masses and the calorific value."
)


@dataclass(frozen=True)
class Pot:
    """One pot through one phase."""

    water_start_g: Term
    water_end_g: Term
    vaporized_g: Term
    start_c: Term
    end_c: Term


def high_power_phases(sheet: Worksheet) -> list[str]:
    """A hot start that was begun must be finished. Only one left wholly blank counts as omitted."""
    return [COLD, HOT] if sheet.has(HOT) else [COLD]


def high_power_mean(sheet: Worksheet, key: str) -> Term:
    return mean(sheet.get(phase, key) for phase in high_power_phases(sheet))


def duration_min(sheet: Worksheet, path: str, *, long_min: float = LONG_PHASE_MIN) -> Term:
    """From `path`'s stated duration if there is one, else from its clock times. An empty `path` is the replicate."""
    start, end, stated = (f"{path}.{name}".lstrip(".") for name in ("start.time", "end.time", "duration_min"))
    field = stated if sheet.has(stated) else end
    minutes = sheet.read(stated) if field == stated else sheet.minutes_between(start, end)
    if field == stated and sheet.value(start) and sheet.value(end) and minutes.value is not None:
        clocked = sheet.minutes_between(start, end).value
        if clocked is not None and abs(clocked - minutes.value) > 1:
            sheet.warn(
                "duration_disagrees",
                stated,
                N_("The clock times give {clocked} min. The stated duration is used."),
                clocked=clocked,
            )
    return checked_duration(sheet, minutes, field, long_min=long_min)


def checked_duration(sheet: Worksheet, minutes: Term, field: str, *, long_min: float = LONG_PHASE_MIN) -> Term:
    minutes = sheet.require(minutes, lambda value: value > 0, "zero_duration", field, NO_TIME)
    for code, low, high in (("short_phase", SHORT_PHASE_MIN, LARGEST_READING), ("long_phase", 0, long_min)):
        sheet.expect(minutes, low, high, code, field, N_("This lasted {value} min. Check the clock times."))
    return minutes


def pots_used(sheet: Worksheet, phase: str) -> list[int]:
    """Pot 1, and each other pot with a reading in this phase."""
    used = [0]
    for index in range(1, MAX_POTS):
        if any(
            sheet.has(f"{phase}.{moment}.{name}.{index}")
            for moment in ("start", "end")
            for name in ("pot_g", "water_c")
        ):
            used.append(index)
        elif phase != SIMMER and sheet.has(f"pot_dry_g.{index}"):
            sheet.warn(
                "pot_not_counted",
                f"{phase}.start.pot_g.{index}",
                N_("This pot has a dry mass but no readings in this phase, so it is not counted."),
            )
    return used


def read_water_c(sheet: Worksheet, path: str) -> Term:
    return sheet.require(
        sheet.read(path),
        lambda c: c <= BOILING_C[1],
        "above_boiling",
        path,
        N_("Water in an open pot cannot be at {value} °C. Check this reading."),
    )


def read_water_g(sheet: Worksheet, phase: str, index: int) -> tuple[Term, Term, Term]:
    """One pot's water at the start and at the end, and what it lost."""
    dry = sheet.read(f"pot_dry_g.{index}")
    weighed = {}
    for moment in ("start", "end"):
        path = f"{phase}.{moment}.pot_g.{index}"
        weighed[moment] = sheet.read(path)
        water = weighed[moment] - dry
        if water.value is not None and water.value <= 0:
            sheet.error(
                "pot_lighter_than_empty",
                path,
                N_("The pot with water weighs no more than the dry pot. Check both masses."),
            )
            weighed[moment] = WITHHELD
    vaporized, path = weighed["start"] - weighed["end"], f"{phase}.end.pot_g.{index}"
    gained = N_("The pot weighs {value} g more at the end than at the start. Check both masses.")
    if vaporized.value is not None and vaporized.value < -POT_GAIN_SLACK_G:
        sheet.error("pot_gained_mass", path, gained, value=-vaporized.value)
        vaporized = weighed["start"] = weighed["end"] = WITHHELD
    elif vaporized.value is not None and vaporized.value < 0:
        sheet.warn("pot_gained_mass", path, gained, value=-vaporized.value)
    return weighed["start"] - dry, weighed["end"] - dry, vaporized


def read_pot(sheet: Worksheet, phase: str, index: int) -> Pot:
    water_g = read_water_g(sheet, phase, index)
    start_c, end_c = (read_water_c(sheet, f"{phase}.{moment}.water_c.{index}") for moment in ("start", "end"))
    if phase != SIMMER and index == 0 and (rise := (end_c - start_c).value) is not None and rise <= 0:
        sheet.error("water_not_heated", f"{phase}.end.water_c.0", NOT_HEATED)
        start_c = end_c = WITHHELD
    return Pot(*water_g, start_c, end_c)


def efficiency_pct(*, warmed_g_c: Term, vaporized_g: Term, dry_fuel_g: Term, lhv_kj_kg: Term) -> Term:
    """Heat that warmed and evaporated the water, over the heat released (Appendices 2.2 and 4.2, h_c)."""
    return 100 * (WATER_KJ_KG_K * warmed_g_c + LATENT_KJ_KG * vaporized_g) / (dry_fuel_g * lhv_kj_kg)


def warmed_g_c(pots: Sequence[Pot]) -> Term:
    """Water times its rise in temperature, over all pots, at high power."""
    return total(pot.water_start_g * (pot.end_c - pot.start_c) for pot in pots)


def heat_is_possible(
    sheet: Worksheet, phase: str, pots: Sequence[Pot], *, efficiency: Term = WITHHELD, path: str = ""
) -> bool:
    """Whether the recorded fuel and duration can go with these pots. If not, the fuel's results are taken back.

    The caller withholds what rests on the pots, since nothing tells which reading is wrong.
    """
    path, simmer = path or f"{phase}.start.fuel_g", phase == SIMMER
    released_j = sheet.get(phase, "equivalent_dry_fuel_g") * Term(sheet.general.value("fuel.lhv_kj_kg"))
    if released_j.value is None:
        released_j = sheet.get(phase, "fuel_moist_g") * LEANEST_FUEL_KJ_KG
    if plausibility.efficiency_is_possible(
        sheet, efficiency, path, simmer=simmer
    ) and plausibility.firepower_is_possible(
        sheet,
        released_kj=released_j / 1000,
        minutes=sheet.get(phase, "duration_min"),
        water_g=total(pot.water_start_g for pot in pots),
        path=path,
        simmer=simmer,
    ):
        return True
    plausibility.withhold(sheet, phase, "fuel_moist_g", "equivalent_dry_fuel_g")
    return False


def check_efficiency(sheet: Worksheet, efficiency: Term, path: str) -> None:
    sheet.expect(efficiency, *PLAUSIBLE_EFFICIENCY_PCT, "efficiency_implausible", path, IMPLAUSIBLE_EFFICIENCY)


def check_simmer_heat(sheet: Worksheet, *, floor_c: float | None) -> None:
    """A simmer whose water fell below `floor_c` is invalid, unless a manager has accepted it."""
    lowest = min(((value, path) for path in SIMMER_WATER if (value := sheet.value(path)) is not None), default=None)
    if floor_c is None or lowest is None or round(lowest[0] - floor_c, 9) >= 0:
        return
    if sheet.value("simmer_accepted"):
        template = N_("The simmer fell to {value} °C, below {floor} °C. A manager has accepted it.")
    else:
        template = N_(
            "The simmer fell to {value} °C, below {floor} °C, which makes it invalid. What depends on it is left out of the statistics unless a manager accepts it."
        )
        sheet.invalidate(SIMMER)
    accepted = "yes" if sheet.value("simmer_accepted") else "no"
    sheet.warn("simmer_too_cool", lowest[1], template, value=lowest[0], floor=float(floor_c), accepted=accepted)


def check_simmer_power(sheet: Worksheet) -> None:
    sheet.expect(
        sheet.get(SIMMER, "firepower_w") / sheet.get(COLD, "firepower_w"),
        *PLAUSIBLE_SIMMER_SHARE,
        "simmer_power_implausible",
        f"{SIMMER}.start.fuel_g",
        N_("The simmer's firepower is {value} times the cold start's. Check the fuel masses and the times."),
    )


def check_simmer_length(sheet: Worksheet, minutes: Term) -> None:
    sheet.expect(
        minutes,
        SIMMER_MIN - SIMMER_SLACK_MIN,
        SIMMER_MIN + SIMMER_SLACK_MIN,
        "simmer_duration",
        f"{SIMMER}.end.time",
        N_("The simmer lasted {value} min, where the protocol asks for 45. Check the times."),
    )
