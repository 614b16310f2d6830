"""What kind of fuel a stove burns, and how it is fed, which decide what is weighed."""

import re

from apps.engine.readings.document import Document

# No solid fuel is this rich.
RICHEST_SOLID_KJ_KG = 36_000
CHAR_LIKE_FUEL = 0.1
_CHARCOAL = re.compile(r"charcoal|charbon de bois|carb[oó]n vegetal", re.IGNORECASE)


def is_fluid(document: Document) -> bool:
    """A liquid or a gas, which leaves no char."""
    fuel = document.fuel
    return fuel.state != "solid" if fuel.state else (fuel.lhv_kj_kg or 0) > RICHEST_SOLID_KJ_KG


def is_charcoal(document: Document) -> bool:
    """By its name, or because its char has the fuel's own calorific value."""
    fuel = document.fuel
    alike = fuel.lhv_kj_kg and fuel.char_lhv_kj_kg and abs(fuel.char_lhv_kj_kg / fuel.lhv_kj_kg - 1) < CHAR_LIKE_FUEL
    return not is_fluid(document) and bool(alike or _CHARCOAL.search(fuel.name or ""))


def is_batch(document: Document) -> bool:
    """As entered. Otherwise a charcoal stove is taken to be loaded before it is lit."""
    return document.stove.feed == "batch" if document.stove.feed else is_charcoal(document)
