"""What makes each kind of reading uncertain. A field names its causes where it is declared."""

from typing import NamedTuple

from ..language.words import N_


class Cause(NamedTuple):
    """`field` is the one in the document's `uncertainty` that gives its size.

    With `shared_as`, it is one error in every reading that names it, under that label. Otherwise each reading errs
    by itself. `scale` brings the size to the reading's unit. With `item`, it is of that item of a list alone.
    """

    field: str
    shared_as: str = ""
    scale: float = 1
    item: int | None = None

    @property
    def relative(self) -> bool:
        return self.field.endswith("_pct")


Causes = tuple[Cause, ...]

MASS = (Cause("mass_g"),)
FILTER_MASS = (Cause("filter_g"),)
FILTER_MASS_IN_MG = (Cause("filter_g", scale=1000),)
TIME = (Cause("time_s"),)
TEMPERATURE = (Cause("temperature_c"),)
MOISTURE = (Cause("moisture_points"),)
PRESSURE = (Cause("pressure_kpa"),)
CALORIFIC = (Cause("calorific_pct"),)
CO = (Cause("gas_pct", N_("CO analyser")),)
CO2 = (Cause("gas_pct", N_("CO₂ analyser")),)
CHIMNEY_CO2 = (Cause("gas_pct", N_("CO₂ analyser in the chimney")),)
LINE_CO2 = (Cause("gas_pct", N_("CO₂ analyser of the chimney line")),)
HC = (Cause("gas_pct", N_("Hydrocarbon analyser")),)
PM = (Cause("pm_pct", N_("PM measurement")),)
VOLUME = (Cause("volume_pct", N_("Exhaust flow")),)
GAS_METER = (Cause("volume_pct", N_("Gas meter")),)
FILTER_FLOW = (Cause("filter_flow_pct", N_("Filter flow")),)
# A total mass is a concentration times a volume.
CO_MASS, CO2_MASS, HC_MASS, PM_MASS = CO + VOLUME, CO2 + VOLUME, HC + VOLUME, PM + VOLUME

_OTHERS = (
    N_("Measurement of pollutant 1"),
    N_("Measurement of pollutant 2"),
    N_("Measurement of pollutant 3"),
    N_("Measurement of pollutant 4"),
)
OTHER_GASES, OTHER_PARTICLES = (
    tuple(Cause(field, label, item=item) for item, label in enumerate(_OTHERS, 1)) for field in ("gas_pct", "pm_pct")
)
OTHER_GAS_MASSES = OTHER_GASES + VOLUME
