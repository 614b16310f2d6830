"""For the report: the ranges of the air, the water and the fuels over a set's included replicates."""

from collections.abc import Iterable, Sequence

from apps.engine.language.words import MISSING, brief, tr
from apps.engine.working.exhibits import Entry, Exhibit
from apps.engine.working.worksheet import Worksheet

from ..boiling.document import MAX_POTS
from . import fuels
from .document import FUELS, PHASES, IsoDocument, IsoWorksheet


def exhibits(general: Worksheet[IsoDocument, IsoDocument], replicates: Sequence[IsoWorksheet]) -> list[Exhibit]:
    return [_ambient(general, replicates), _fuels(general, replicates), *_traces(replicates)]


def _range(values: Iterable[float | None], unit: str) -> Entry:
    known = [value for value in values if value is not None]
    if not known:
        return Entry(tr("Not entered"))
    low, high = brief(min(known)), brief(max(known))
    span = low if low == high else tr("{low} to {high}", low=low, high=high)
    return Entry(f"{span} {unit}")


def _ambient(general: Worksheet[IsoDocument, IsoDocument], replicates: Sequence[IsoWorksheet]) -> Exhibit:
    def read(*paths: str) -> list[float | None]:
        return [sheet.value(path) for sheet in replicates for path in paths]

    humidities = [(sheet if sheet.has("humidity_pct") else general).value("humidity_pct") for sheet in replicates]
    water_c = read(*(f"{phase}.start.water_c.{pot}" for phase in PHASES for pot in range(MAX_POTS)))
    ranges = {
        tr("Air temperature"): _range(read("air_c", "air_end_c"), "°C"),
        tr("Relative humidity"): _range(humidities, "%"),
        tr("Atmospheric pressure"): _range(read("pressure_kpa"), "kPa"),
        tr("Wind speed"): _range(read("wind_m_s.0", "wind_m_s.1"), "m/s"),
        tr("Water at the start of a phase"): _range((_water_g(s, phase) for s in replicates for phase in PHASES), "g"),
        tr("Its temperature"): _range(water_c, "°C"),
    }
    return Exhibit(tr("Air and water"), [tr("Range")], [(label, [entry]) for label, entry in ranges.items()])


def _water_g(sheet: IsoWorksheet, phase: str) -> float | None:
    """In all the pots together."""
    pots = [(sheet.value(f"{phase}.start.pot_g.{pot}"), sheet.value(f"pot_dry_g.{pot}")) for pot in range(MAX_POTS)]
    weighed = [(full, dry) for full, dry in pots if full is not None]
    if not weighed or any(dry is None for _, dry in weighed):
        return None
    return float(sum(full - dry for full, dry in weighed))


def _fuels(general: Worksheet[IsoDocument, IsoDocument], replicates: Sequence[IsoWorksheet]) -> Exhibit:
    fired = [sheet.once(fuels.as_fired) for sheet in replicates if any(sheet.has(phase) for phase in PHASES)]
    rows = []
    for number, fuel in enumerate(FUELS, 1):
        if burned := [each[fuel] for each in fired if fuel in each]:
            moisture = _range((_rounded(each.moisture_pct.value, 1) for each in burned), "%")
            heat = _range((_rounded(each.kj_kg.value, 0) for each in burned), "kJ/kg")
            rows.append((f"{number}. {general.value(f'{fuel}.name') or MISSING}", [moisture, heat]))
    return Exhibit(tr("Fuels burned"), [tr("Fuel moisture, wet basis"), tr("Net calorific value as fired")], rows)


def _rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals)


def _traces(replicates: Sequence[IsoWorksheet]) -> list[Exhibit]:
    """The report draws those that there are."""
    numbers = ", ".join(str(sheet.number) for sheet in replicates if not (sheet.part.log and sheet.part.log.traces))
    note = tr("Replicates without a logger file, and so without traces of CO and CO₂: {numbers}.", numbers=numbers)
    return [Exhibit("", note=note)] if numbers else []
