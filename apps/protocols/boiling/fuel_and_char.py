"""The fuel that a phase burned, and the char that it left (WBT 4.2.3, Appendices 4.2 to 4.4)."""

from functools import partial

from apps.engine.language.words import N_
from apps.engine.physics import fuel
from apps.engine.working.terms import WITHHELD, ZERO, Term, short_for
from apps.engine.working.worksheet import Worksheet

from . import plausibility
from .document import COLD, HOT, SIMMER

# A gasifier built to make char leaves about 30 %. Charcoal and coal, whose char is much like the fuel, can leave any share.
PLAUSIBLE_CHAR_PCT = 40
CHAR_RICHER_THAN_FUEL = 1.3
NO_CHAR = N_("No char is entered, so the fuel is taken to leave none. Type 0 if that is so.")


def fuel_moist_g(sheet: Worksheet, start: str, end: str, *, added_g: Term | None = None) -> Term:
    """`added_g` joined the same stock, so some of it may be left at the end."""
    stock_g = sheet.read(start) if added_g is None else sheet.read(start) + added_g
    return sheet.require(
        stock_g - sheet.read(end),
        lambda g: g >= 0,
        "fuel_gained_mass",
        end,
        N_("The fuel weighs {value} g more at the end than at the start. Check both masses."),
    )


def net_char_g(sheet: Worksheet, phase: str) -> Term:
    """The char that a phase added. The simmer's is net of the cold start's (Appendix 4.4, in its prose)."""
    if phase == HOT and sheet.has(f"{HOT}.end.char_g"):
        return _weighed_char_g(sheet, HOT)
    if not (sheet.has(f"{COLD}.end.char_g") or sheet.has(f"{SIMMER}.end.char_g")):
        if (
            sheet.has(f"{COLD}.end.fuel_g")
            and sheet.value("char_container_g")
            and sheet.general.value("fuel.char_lhv_kj_kg")
        ):
            sheet.warn("no_char", f"{COLD}.end.char_g", NO_CHAR)
        return ZERO
    weighed_cold_g = _weighed_char_g(sheet, COLD)  # also reports it as missing where no cold start was run
    if phase == COLD:
        return weighed_cold_g
    cold_g = sheet.get(COLD, "net_char_g")
    return cold_g if phase == HOT else _weighed_char_g(sheet, SIMMER) - cold_g


def _weighed_char_g(sheet: Worksheet, phase: str) -> Term:
    return weighed_char_g(sheet, f"{phase}.end.char_g")


def weighed_char_g(sheet: Worksheet, path: str) -> Term:
    reading = sheet.read_mass(path)
    if not reading.value:  # 0 means no char, not a container of negative mass
        return reading
    return sheet.require(
        reading - sheet.read("char_container_g"),
        lambda g: g >= 0,
        "char_below_container",
        path,
        N_(
            "This is {value} g less than the empty container. Weigh the char with its container, or type 0 for no char."
        ),
    )


def weighed_dry_fuel_g(sheet: Worksheet, phase: str, *, as_fired_kj_kg: Term, added_g: Term | None = None) -> Term:
    """Record the moist fuel, the char and the equivalent dry fuel, and return the last.

    `added_g` is more of the same fuel that was weighed apart, such as a fire starter.
    """
    path = f"{phase}.end.fuel_g"
    moist_g = fuel_moist_g(sheet, f"{phase}.start.fuel_g", path)
    if added_g is not None:
        moist_g = moist_g + added_g
    return dry_fuel_g(sheet, phase, moist_g=moist_g, as_fired_kj_kg=as_fired_kj_kg, path=path)


def dry_fuel_g(sheet: Worksheet, phase: str, *, moist_g: Term, as_fired_kj_kg: Term, path: str) -> Term:
    """As `weighed_dry_fuel_g`, however the fuel was measured. `path` is its last reading."""
    moist = sheet.put(phase, "fuel_moist_g", moist_g)
    char = sheet.put(phase, "net_char_g", net_char_g(sheet, phase))
    read = sheet.general.read if char.value else sheet.general.read_if_usable
    char_heat_j = char * read("fuel.char_lhv_kj_kg")
    net_of = partial(
        fuel.equivalent_dry_fuel_g,
        moist_g=moist,
        as_fired_kj_kg=as_fired_kj_kg,
        lhv_kj_kg=sheet.general.read("fuel.lhv_kj_kg"),
    )
    dry = net_of(char_heat_j=char_heat_j)
    if char.value == 0:
        dry = short_for(dry, net_of(char_heat_j=None))
    dry = heat_released(sheet, dry, path)
    if not char_is_possible(sheet, f"{phase}.end.char_g", char_g=char.value, moist_g=moist.value):
        # The later phases build on the cold start's char.
        plausibility.withhold(sheet, phase, "net_char_g")
        return WITHHELD
    return sheet.put(phase, "equivalent_dry_fuel_g", dry)


def char_is_possible(sheet: Worksheet, path: str, *, char_g: float | None, moist_g: float | None) -> bool:
    if char_g is None or char_g <= 0 or moist_g is None or not sheet.has(path):
        return True
    if char_g > moist_g:
        sheet.error(
            "char_exceeds_fuel",
            path,
            N_("{fuel} g of fuel cannot leave {value} g of char. Check the char, its container and the fuel."),
            value=char_g,
            fuel=moist_g,
        )
        return False
    check_char_share(sheet, path, 100 * Term(char_g) / moist_g, fuel_kj_kg=sheet.general.value("fuel.lhv_kj_kg"))
    return True


def check_char_share(
    sheet: Worksheet, path: str, share_pct: Term, *, fuel_kj_kg: float | None, least_pct: float = 0
) -> None:
    char_lhv = sheet.general.value("fuel.char_lhv_kj_kg")
    if sheet.general.value("fuel.state") in ("liquid", "gas") or char_lhv == 0:
        sheet.warn("char_implausible", path, N_("This fuel leaves no char. Check this reading and the fuel's values."))
    elif char_lhv and fuel_kj_kg and char_lhv > CHAR_RICHER_THAN_FUEL * fuel_kj_kg:
        sheet.expect(
            share_pct,
            least_pct,
            PLAUSIBLE_CHAR_PCT,
            "char_implausible",
            path,
            N_("The char is {value} % of the fuel that was used. Check the char, its container and the fuel."),
        )


def heat_released(sheet: Worksheet, amount: Term, path: str) -> Term:
    return sheet.require(
        amount,
        lambda value: value > 0,
        "no_heat_released",
        path,
        N_("By these readings the fuel released no heat. Check the fuel, the char and the moisture."),
    )
