"""Checks of the fuel that hold for every protocol: values that contradict each other, and its moisture."""

import re
from collections.abc import Sequence

from ..language.words import N_, searchable
from ..physics import fuel
from ..working.departures import Departure
from ..working.terms import Term
from ..working.worksheet import Worksheet

# The water from a fuel's hydrogen takes 12 % of methanol's gross value, and less of any other cooking fuel's.
MOST_GROSS_LOST_PCT = 14
# Net heat for each kilogram of carbon: 33 MJ for pure carbon, 25 for dung with its ash, 46 for resinous wood and 67 for methane.
SOLID_MJ_KG_CARBON = (22, 52)
ANY_MJ_KG_CARBON = (22, 72)
CHAR_MJ_KG_CARBON = (22, 45)
SAME_MOISTURE_PCT = 5
# WBT 4.2.3, Appendix 1.3, on the dry basis.
METER_RANGE_PCT = (6, 40)
MOST_CARBON_IN_WOOD = 0.6
_NOT_WOOD = re.compile(
    r"\b(dung|manure|crops?|residues?|husks?|straw|cobs?|stalks?|shells?|bagasse|peat|coal|charcoal|briquettes?"
    r"|bouses?|fumier|residus?|pailles?|balles?|rafles?|coques?|tourbe|charbon|houille"
    r"|estiercol|boniga|bosta|residuos?|rastrojos?|paja|cascar\w+|bagazo|turba|carbon|briquetas?)\b"
)

DEPARTURES = (
    Departure("net_above_gross", N_("Net calorific value above the gross"), "WBT V.C"),
    Departure("fuel_values_disagree", N_("Fuel values that contradict each other"), "WBT V.C"),
    Departure("moisture_differs", N_("Fuel moisture differs between replicates"), "WBT V.D"),
    Departure("meter_out_of_range", N_("Moisture beyond the meter's range"), "WBT Appendix 1.3"),
    Departure("meter_not_for_fuel", N_("Moisture meter used on other fuel than wood"), "WBT Appendix 1.3"),
)


def check_values(general: Worksheet, group: str = "fuel") -> None:
    gross, net, char_net, carbon, char_carbon = (
        Term(general.value(f"{group}.{name}") or None)
        for name in ("hhv_kj_kg", "lhv_kj_kg", "char_lhv_kj_kg", "carbon_fraction", "char_carbon_fraction")
    )
    lost_pct = 100 * (gross - net) / gross
    if lost_pct.value is not None and lost_pct.value < 0:
        general.warn(
            "net_above_gross",
            f"{group}.lhv_kj_kg",
            N_("The net calorific value is above the gross one. Were they swapped?"),
        )
    elif lost_pct.value is not None and lost_pct.value > MOST_GROSS_LOST_PCT:
        general.warn(
            "fuel_values_disagree",
            f"{group}.lhv_kj_kg",
            N_(
                "The net calorific value is {value} % below the gross one, more than any fuel's hydrogen explains. Both must be for dry fuel."
            ),
            value=round(lost_pct.value),
        )
    state = general.value(f"{group}.state")
    solid = state == "solid" or (state is None and char_net.value is not None)
    for heat, share, limits, path in (
        (net, carbon, SOLID_MJ_KG_CARBON if solid else ANY_MJ_KG_CARBON, f"{group}.carbon_fraction"),
        (char_net, char_carbon, CHAR_MJ_KG_CARBON, f"{group}.char_carbon_fraction"),
    ):
        general.expect(
            heat / share / 1000,
            *limits,
            "fuel_values_disagree",
            path,
            N_(
                "With its net calorific value, this gives {value} MJ for each kg of carbon, where such fuels give {low} to {high}. Check both."
            ),
        )


def check_moisture(sheet: Worksheet) -> None:
    if sheet.general.value("fuel.state") == "gas" and fuel.entered_moisture_pct(sheet):
        sheet.warn(
            "fuel_values_disagree",
            "moisture_wet_pct",
            N_("A moisture is entered, but the fuel is a gas. Check both."),
        )
    if not fuel.is_metered(sheet):
        return
    paths = fuel.meter_paths(sheet)
    for path in paths:
        sheet.expect(
            Term(sheet.value(path)),
            *METER_RANGE_PCT,
            "meter_out_of_range",
            path,
            N_("A moisture meter reads only from {low} to {high} %. Dry a sample in an oven instead."),
        )
    if is_not_wood(sheet.general):
        sheet.warn(
            "meter_not_for_fuel",
            paths[0],
            N_("A moisture meter is made for wood, and this fuel is not wood. Dry a sample in an oven instead."),
        )


def is_not_wood(general: Worksheet, group: str = "fuel") -> bool:
    return bool(
        general.value(f"{group}.state") in ("liquid", "gas")
        or (general.value(f"{group}.carbon_fraction") or 0) > MOST_CARBON_IN_WOOD
        or _NOT_WOOD.search(searchable(general.value(f"{group}.name") or ""))
    )


def moistures_pct(replicates: Sequence[Worksheet]) -> list[float]:
    return [value for sheet in replicates if (value := fuel.entered_moisture_pct(sheet)) is not None]


def check_same_moisture(general: Worksheet, replicates: Sequence[Worksheet]) -> None:
    check_moistures_alike(general, moistures_pct(replicates), "")


def check_moistures_alike(general: Worksheet, found: Sequence[float], path: str) -> None:
    if found and round(max(found) - min(found), 9) > SAME_MOISTURE_PCT:
        general.warn(
            "moisture_differs",
            path,
            N_("The fuel's moisture runs from {low} to {high} % across the replicates. It should be the same in all."),
            low=round(min(found), 1),
            high=round(max(found), 1),
        )
