"""Checks of the whole set: its fuels, its replicates' likeness, and whether the tiers are meant for its stove."""

from collections.abc import Sequence

from apps.engine.checks import fuel_values
from apps.engine.language.words import N_
from apps.engine.physics import fuel
from apps.engine.protocol import SET_SECTION
from apps.engine.working.statistics import average
from apps.engine.working.terms import Term
from apps.engine.working.worksheet import Worksheet

from ..boiling import hood_checks, same_conditions, stove_kinds
from ..boiling.plausibility import rounded
from .document import FUELS, HIGH, MOISTURES, PHASES, IsoDocument, IsoWorksheet
from .emissions import INDOOR, delivered_key, filters_weighed, is_flow_only
from .metrics import COMBINED

MOST_KW_FOR_TIERS = 10
AS_FIRED_AGREEMENT = 0.05
# The net value of the most resinous woods, dry.
RICHEST_WOOD_KJ_KG = 21_500


def check(general: Worksheet[IsoDocument], replicates: Sequence[IsoWorksheet]) -> None:
    _check_fuels(general, replicates)
    same_conditions.check_same_water(general, replicates, PHASES)
    same_conditions.check_same_pots(general, replicates, [HIGH])
    same_conditions.check_stove_cooled(replicates, PHASES)
    for sheet in replicates:
        groups = [group for phase in PHASES for group in filters_weighed(sheet, phase)]
        hood_checks.check_own_filters(sheet, [group for group in groups if not is_flow_only(sheet, group)])
    _check_scope(general, replicates)


def _check_fuels(general: Worksheet[IsoDocument], replicates: Sequence[IsoWorksheet]) -> None:
    """The checks for every protocol know only the first fuel."""
    for name in filter(general.has, FUELS):
        if name == FUELS[0]:
            moistures = fuel_values.moistures_pct(replicates)
        else:
            moistures = [value for sheet in replicates if (value := sheet.value(MOISTURES[name])) is not None]
            fuel_values.check_values(general, name)
            fuel_values.check_moistures_alike(general, moistures, f"{name}.name")
        if moistures:
            _check_as_fired(general, name, Term(average(moistures)))


def _check_as_fired(general: Worksheet[IsoDocument], name: str, moisture_pct: Term) -> None:
    """The dry fuel's value, typed as the moist fuel's, lowers the efficiency by a seventh at 12 % of moisture."""
    if not (typed := general.value(path := f"{name}.as_fired_kj_kg")):
        return
    dry = general.value(f"{name}.lhv_kj_kg")
    expected = fuel.as_fired_kj_kg(
        lhv_kj_kg=Term(dry or RICHEST_WOOD_KJ_KG), moisture_pct=moisture_pct, water_loss_kj_kg=fuel.MOISTURE_LOSS_KJ_KG
    ).value
    if expected is None:
        return
    if dry and abs(typed - expected) > AS_FIRED_AGREEMENT * expected:
        template = N_("The dry value and the moisture give {value} kJ/kg as fired. The typed value is used.")
        general.warn("as_fired_disagrees", path, template, value=rounded(expected))
    elif not dry and expected < typed <= RICHEST_WOOD_KJ_KG and not fuel_values.is_not_wood(general, name):
        template = N_(
            "Wood with this moisture gives at most {value} kJ/kg as fired. If this is the dry value, type it as that, or the efficiency reads low."
        )
        general.warn("as_fired_looks_dry", path, template, value=rounded(expected))


def _check_scope(general: Worksheet[IsoDocument], replicates: Sequence[IsoWorksheet]) -> None:
    if general.get(SET_SECTION, "safety_index").value is not None and stove_kinds.is_fluid(general.part):
        template = N_("The safety tests and their tiers are for stoves that burn solid fuels only.")
        general.warn("safety_not_for_fuel", "safety_index", template)
    keys = [f"indoor_{delivered_key(pollutant)}" for pollutant in INDOOR]
    rated = [sheet for sheet in replicates if any(key in sheet.results.get(COMBINED, {}) for key in keys)]
    watts = ([w for sheet in rated if (w := sheet.get(phase, "firepower_w").value)] for phase in PHASES)
    most_kw = max((average(each) / 1000 for each in watts if each), default=0)
    if round(most_kw, 9) > MOST_KW_FOR_TIERS:
        template = N_("The emission tiers are meant for stoves of up to {limit} kW, and this one gave {value} kW.")
        general.warn("too_powerful_for_tiers", "", template, value=round(most_kw, 2), limit=float(MOST_KW_FOR_TIERS))
