"""What appears to be the Clean Cooking Catalog's upload form for ISO results. Its names are spelt as it spells them."""

import re
from collections.abc import Iterable, Mapping, Sequence

from apps.engine.language.words import N_, tr
from apps.engine.upload import Entry, Figures, Issuer, Row, UploadForm
from apps.engine.working.statistics import average

from .document import HIGH, LOW, MEDIUM, IsoDocument
from .metrics import OVERALL, SECTIONS

REPLICATES, RATERS = 9, 8
_PHASES = {"lp": LOW, "mp": MEDIUM, "hp": HIGH}
_WIDTH = 1 + len(_PHASES) * REPLICATES
_GAP: list[Row] = [[], [], []]
_SIZES_CM = re.compile(r"(\d+(?:[.,]\d+)?)\s*(?:cm)?\s*[x×*]\s*(\d+(?:[.,]\d+)?)\s*(?:cm)?", re.IGNORECASE)

_FACTS = {
    "lab": "lab_name lab_address_city lab_address_country lab_phone lab_email lab_prepared_by_name",
    "chain of custody": "stove_date_received stove_date_tested_int",
    "stove": "stove_name stove_model_num stove_producer stove_fuel_primary stove_width_mm stove_heigh_mm "
    "stove_mass_kg stove_materials_primary stove_modifications stove_accessories",
    "fuel": "fuel_type fuel_dimensions_mm fuel_mc fuel_heating_value fuel_source",
    "test": "test_temp_ambient_avg test_rh_ambient_avg test_elevation_m test_local_bp test_num_segs_used "
    "test_protocol test_iso_version",
}
_MOISTURE = "moisture_wet_pct"
# Each row's metric. What a `_useful_eng` row wants, beside its `_useful_eng_deliver`, is unknown.
_RESULTS = {
    "fuel_dry_mass": "dry_fuel_g",
    "fuel_mc": _MOISTURE,
    "eff_w_char": "efficiency_with_char_pct",
    "eff_wo_char": "efficiency_no_char_pct",
    "char_production": "net_char_g",
    "burn_rate": "burning_rate_g_min",
    "firepower": "firepower_w",
    "cooking_power": "cooking_power_w",
    "mce": "mce_pct",
    **{
        f"{pollutant}_{row}": metric and f"{pollutant}_{metric}"
        for pollutant, unit in (("pm", "mg"), ("co", "g"), ("co2", "g"))
        for row, metric in (
            ("total_mass", "g"),
            ("fuel_dry_mass", "g_kg"),
            ("fuel_energy", f"{unit}_mj_fuel"),
            ("useful_eng", ""),
            ("useful_eng_deliver", f"{unit}_mjd"),
            ("mass_time", f"{unit}_min"),
        )
    },
}
# The form has no column for the handle's temperature.
_SAFETY = {
    "sharp": "sharp_edges",
    "tip": "tipping",
    "contain": "fuel_containment",
    "obstruct": "obstructions",
    "surf_temp": "surface_temperature",
    "hx": "heat_transmission",
    "chimney": "chimney_shielding",
    "flames_cook": "flames_around_pot",
    "flames_exit": "flames_leaving",
}
_DURABILITY = ("extended", "e_impact", "i_impact", "corrosion", "adhesion", "quench", "material_fail")


def files(document: IsoDocument, figures: Sequence[Figures], issuer: Issuer) -> list[list[Row]]:
    """One for each nine included replicates. All hold the same facts, which are the whole set's."""
    included = [found for found, replicate in zip(figures, document.replicates, strict=True) if not replicate.excluded]
    facts = _facts(document, included, issuer)
    return [
        _file(document, facts, included[first : first + REPLICATES])
        for first in range(0, len(included) or 1, REPLICATES)
    ]


def _file(document: IsoDocument, facts: Mapping[str, str | float | None], figures: Sequence[Figures]) -> list[Row]:
    rows: list[Row] = []
    for title, names in _FACTS.items():
        rows += [[f"### {title} information ###"], names.split(), [facts.get(name) for name in names.split()], [], []]
    places = [*figures, *[{}] * (REPLICATES - len(figures))]
    rows += [
        ["### emissions results information ###"],
        ["", *(f"{short}_rep_{number}" for short in _PHASES for number in range(1, REPLICATES + 1))],
        *(
            [name, *(_figure(found, phase, key) for phase in _PHASES.values() for found in places)]
            for name, key in _RESULTS.items()
        ),
        *_GAP,
        ["### safety results information ###"],
        ["replicate_safety", *(f"safety_{name}_raw" for name in _SAFETY)],
        [1, *(getattr(document.safety_ratings, name) for name in _SAFETY.values())],
        *([number] for number in range(2, RATERS + 1)),
        *_GAP,
        ["### durability results information ###"],
        ["replicate_durability", *(f"durability_{name}" for name in _DURABILITY)],
        *([number] for number in range(1, RATERS + 1)),
    ]
    return [[*row, *[None] * (_WIDTH - len(row))] for row in rows]


def _figure(found: Figures, phase: str, key: str) -> float | None:
    return found[OVERALL if key == _MOISTURE else phase].get(key) if phase in found else None


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return average(known) if known else None


def _facts(document: IsoDocument, figures: Sequence[Figures], issuer: Issuer) -> dict[str, str | float | None]:
    def overall(key: str) -> float | None:
        return _mean(found.get(OVERALL, {}).get(key) for found in figures)

    replicates = [replicate for replicate in document.replicates if not replicate.excluded]
    days = sorted(day for day in (document.start_date, document.end_date, *(r.date for r in replicates)) if day)
    humidity_pct = _mean(replicate.humidity_pct for replicate in replicates)
    name = document.stove.name
    return {
        "lab_name": issuer.lab,
        "lab_address_country": issuer.country,
        "lab_prepared_by_name": document.author or issuer.approved_by,
        "stove_date_tested_int": f"{days[0]}/{days[-1]}" if days else None,
        "stove_name": f"{name or ''} (made-up data)".strip() if document.made_up else name,
        "stove_producer": document.stove.manufacturer,
        "fuel_type": document.fuel.name,
        "fuel_dimensions_mm": _dimensions_mm(document),
        "fuel_mc": overall(_MOISTURE),
        "fuel_heating_value": overall("as_fired_kj_kg"),
        "fuel_source": document.fuel.origin,
        "test_temp_ambient_avg": _mean(_mean([r.air_c, r.air_end_c]) for r in replicates),
        "test_rh_ambient_avg": document.humidity_pct if humidity_pct is None else humidity_pct,
        "test_elevation_m": document.altitude_m,
        "test_local_bp": overall("boiling_point_c"),
        "test_num_segs_used": sum(any(phase in found for found in figures) for phase in _PHASES.values()),
        "test_protocol": "ISO 19867-1",
        "test_iso_version": "2018",
    }


def _dimensions_mm(document: IsoDocument) -> str | None:
    """Only where the cross-section was typed as two numbers."""
    across = _SIZES_CM.fullmatch(document.fuel.cross_section or "")
    if not across or not document.fuel.length_cm:
        return None
    sizes_cm = [*(float(size.replace(",", ".")) for size in across.groups()), document.fuel.length_cm]
    return " x ".join(f"{10 * size:g}" for size in sizes_cm)


def entries() -> list[Entry]:
    metrics = {m.key: m for section in SECTIONS if section.key in (HIGH, OVERALL) for m in section.metrics}
    return [
        Entry("lab_prepared_by_name", tr("The report's author, or else the manager who approved it")),
        Entry("stove_date_tested_int", tr("First and last day of testing")),
        Entry("fuel_dimensions_mm", tr("Cross-section and length"), "mm"),
        Entry("fuel_heating_value", metrics["as_fired_kj_kg"].title, metrics["as_fired_kj_kg"].unit),
        Entry("test_temp_ambient_avg", tr("Air temperature"), "°C"),
        Entry("test_rh_ambient_avg", tr("Relative humidity"), "%"),
        Entry("test_local_bp", metrics["boiling_point_c"].title, metrics["boiling_point_c"].unit),
        Entry("test_num_segs_used", tr("Number of phases run")),
        *(Entry(name, metrics[key].title, metrics[key].unit) for name, key in _RESULTS.items() if key),
    ]


UPLOAD_FORM: UploadForm[IsoDocument] = UploadForm(
    N_("Catalog upload form"),
    (
        N_(
            "This file follows what appears to be the Clean Cooking Catalog's upload form for ISO results, of unknown age. Nothing is sent anywhere. Ask the Catalog whether it still takes this form."
        ),
        N_(
            "The form states few units, so ours are listed below. What we do not hold, or cannot interpret, is left blank."
        ),
        N_(
            "It has room for nine replicates. Further ones go in further files, and excluded ones are left out. The fuel is the first, and emissions are totals, even with a chimney."
        ),
        N_("It has no place for tiers, weights, uncertainties or departures, so send the report with it."),
    ),
    entries,
    files,
)
