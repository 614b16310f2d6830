"""What makes each kind of reading uncertain. A field names its causes where it is declared."""

from typing import NamedTuple

from ..language.words import N_


class Cause(NamedTuple):
    """`field` is the one in the document's `uncertainty` that gives its size.

    With `shared_as`, it is one error in every reading that names it, under that label. Otherwise each reading errs
    by itself.
    """

    field: str
    shared_as: str = ""

    @property
    def relative(self) -> bool:
        return self.field.endswith("_pct")


Causes = tuple[Cause, ...]

MASS = (Cause("mass_g"),)
FILTER_MASS = (Cause("filter_g"),)
TIME = (Cause("time_s"),)
TEMPERATURE = (Cause("temperature_c"),)
MOISTURE = (Cause("moisture_points"),)
PRESSURE = (Cause("pressure_kpa"),)
CALORIFIC = (Cause("calorific_pct"),)
CO = (Cause("gas_pct", N_("CO analyser")),)
CO2 = (Cause("gas_pct", N_("CO₂ analyser")),)
PM = (Cause("pm_pct", N_("PM measurement")),)
VOLUME = (Cause("volume_pct", N_("Exhaust flow")),)
FILTER_FLOW = (Cause("filter_flow_pct", N_("Filter flow")),)
# A total mass is a concentration times a volume.
CO_MASS, CO2_MASS, PM_MASS = CO + VOLUME, CO2 + VOLUME, PM + VOLUME
