"""How the stove is fuelled, which decides what is weighed (WBT 4.2.3, section V.C and Appendix 2.1)."""

from ..boiling.stove_kinds import CHAR_LIKE_FUEL, RICHEST_SOLID_KJ_KG, is_batch, is_charcoal, is_fluid  # noqa: F401
from .document import WbtDocument


def is_metered(document: WbtDocument) -> bool:
    return document.gas_meter.density_kg_m3 is not None


def may_be_gas(document: WbtDocument) -> bool:
    fuel = document.fuel
    return fuel.state == "gas" if fuel.state else not fuel.char_lhv_kj_kg
