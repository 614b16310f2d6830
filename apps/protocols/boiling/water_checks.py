"""The water's temperatures against the room's air and the boiling point, and that against the air's pressure."""

from apps.engine.language.words import N_
from apps.engine.physics import water
from apps.engine.physics.gas import AIR_PRESSURE_KPA
from apps.engine.working.terms import WITHHELD, Term
from apps.engine.working.worksheet import Worksheet

from .plausibility import rounded

START_WATER_SLACK_C = 10.0
WARMEST_ROOM_C = 45
# A probe near the bottom of a real pot reads up to 2 °C over the boiling point.
OVER_BOILING_C = 3
IMPOSSIBLY_OVER_BOILING_C = 10
# About 2 °C of boiling point.
PRESSURE_SLACK = 0.08


def check_fresh(sheet: Worksheet, start_c: Term, path: str) -> None:
    """A pot starts at about room temperature."""
    apart = (start_c - Term(sheet.value("air_c"))).value
    if apart is not None and round(abs(apart), 9) > START_WATER_SLACK_C:
        sheet.warn(
            "start_water_not_ambient",
            path,
            N_("The water starts {value} °C away from the air's temperature. Check both."),
            value=abs(apart),
        )
    elif apart is None and start_c.value is not None and start_c.value > WARMEST_ROOM_C:
        sheet.warn(
            "start_water_not_ambient",
            path,
            N_("The water starts at {value} °C, where it should be at room temperature."),
            value=start_c.value,
        )


def possible_water_c(
    sheet: Worksheet, water_c: Term, path: str, boiling_c: Term, *, most_over_c: float = IMPOSSIBLY_OVER_BOILING_C
) -> Term:
    """`water_c`, unless it is far hotter than an open pot can be."""
    over = (water_c - boiling_c).value
    if over is None or round(over, 9) <= OVER_BOILING_C:
        return water_c
    impossible = over > most_over_c
    (sheet.error if impossible else sheet.warn)(
        "above_boiling",
        path,
        N_("This is {value} °C above the boiling point. Check this reading and the boiling point."),
        value=rounded(over),
    )
    return WITHHELD if impossible else water_c


def expected_kpa(pressure_kpa: float | None, boiling_c: Term) -> int | None:
    """The pressure that goes with the boiling point, where the one that was entered does not."""
    if boiling_c.value is None or not pressure_kpa or not AIR_PRESSURE_KPA[0] <= pressure_kpa <= AIR_PRESSURE_KPA[1]:
        return None
    expected = water.vapour_pressure_kpa(boiling_c.value)
    return round(expected) if abs(pressure_kpa / expected - 1) > PRESSURE_SLACK else None


def check_pressure(general: Worksheet, boiling_c: Term, path: str = "emissions.pressure_kpa") -> None:
    """A weather report's pressure is brought to sea level, and would overstate every mass of gas."""
    if expected := expected_kpa(general.value(path), boiling_c):
        general.warn(
            "pressure_vs_boiling_point",
            path,
            N_("This boiling point goes with about {expected} kPa. Type the pressure in the lab, not at sea level."),
            expected=expected,
        )
