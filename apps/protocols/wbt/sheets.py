"""The WBT's sheets, as in WBT 4.2.3, Appendix 7."""

from apps.engine.language.words import N_
from apps.engine.readings import common_blocks as common
from apps.engine.readings.layout import Block, Column, Fields, Grid, Panel, under

from ..boiling import safety
from ..boiling import sheets as boiling
from ..boiling.document import PHASE_LABELS, PHASES
from . import fuelling, other_pollutants
from .document import HUMIDITY, MAX_POLLUTANTS, Checklist, Operation, WbtDocument, WbtReplicate
from .steps import SIMMER_TARGET_BELOW_BOILING_C, steps  # noqa: F401  (released here)

_CHECKLIST = [f"checklist.{name}" for name in Checklist.model_fields]
_EMISSION_EQUIPMENT, _OTHER_EQUIPMENT, _CRITERIA = _CHECKLIST[:3], _CHECKLIST[3:6], _CHECKLIST[6:]
_TOTALS = under("totals", "co2_g co_g pm_g")
_GAS_METER = Fields(
    N_("Gas metered by volume"),
    under("gas_meter", "density_kg_m3 factor saturated"),
    N_(
        "Type the density, and each replicate's sheet gains meter readings. They also need the atmospheric pressure, below."
    ),
    folded=True,
)
_POLLUTANTS = Grid(
    N_("Other pollutants"),
    [
        Panel(N_("Pollutant {n}"), [Column("", under(f"pollutants.{index}", "name molar_mass_g_mol"))], index + 1)
        for index in range(MAX_POLLUTANTS)
    ],
    N_("Each gains a row on the replicates' sheets: in ppm if it has a molar mass, and otherwise in µg/m³."),
    folded=True,
)


def general_sheet(document: WbtDocument) -> list[Block]:
    questions = " ".join(Operation.model_fields)
    return [
        common.TEST,
        boiling.BOILING_POINT,
        Fields(common.STOVE.title, [*common.STOVE.paths, "quick_test"]),
        common.SAMPLE,
        Fields(N_("Pots"), ["pot_count", "pots"]),
        common.FUEL,
        *([_GAS_METER] if fuelling.may_be_gas(document) else []),
        Fields(
            N_("Emission testing"),
            under("emissions", "method pressure_kpa hood_flow_m3_h pitot_delta_p"),
            N_("Choose a method, and each replicate's sheet gains its emission readings."),
        ),
        _POLLUTANTS,
        Fields(N_("Operation at high power"), under("high_power_operation", questions), folded=True),
        Fields(N_("Operation during the simmer"), under("simmer_operation", questions), folded=True),
        safety.BLOCK,
        common.UNCERTAINTY,
        common.NOTES,
    ]


def replicate_sheet(document: WbtDocument, replicate: WbtReplicate) -> list[Block]:
    pots, metered = boiling.pot_count(document, replicate), fuelling.is_metered(document)
    # A sheet for a fuel that is not known yet keeps every row.
    solid = not fuelling.is_fluid(document)
    blocks: list[Block] = [
        Fields(
            N_("Before the test"),
            [
                "air_c",
                "moisture_wet_pct",
                *boiling.per_pot("pot_dry_g", pots),
                *(["char_container_g"] if solid else []),
                *(under("gas", "temperature_c gauge_kpa") if metered else []),
                "date",
                "testers",
                "wind",
                *(["fuel_dimensions"] if solid else []),
            ],
        ),
        *(common.MOISTURE if solid else ()),
        boiling.readings_grid(
            PHASES, pots, shows="thermal_efficiency_pct", weighed=solid or not metered, char=solid, metered=metered
        ),
    ]
    if document.emissions.method == "entered_totals":
        blocks.append(boiling.phase_grid(N_("Emissions"), PHASES, _TOTALS))
    elif document.emissions.method:
        blocks += boiling.exhaust_blocks(PHASES)
        if any(getattr(replicate, phase).totals.model_fields_set for phase in PHASES):  # a log gives them in any case
            blocks.append(boiling.phase_grid(N_("Totals that this method does not use"), PHASES, _TOTALS, folded=True))
    if document.emissions.method:
        blocks += [
            _other_pollutants(document),
            boiling.phase_grid(
                N_("Humidity of the sample"),
                PHASES,
                under("exhaust", " ".join(HUMIDITY)),
                N_("Where the pollutants are measured. It should stay below 50 %."),
                folded=True,
            ),
        ]
    if document.stove.chimney:
        blocks.append(
            boiling.phase_grid(
                N_("Indoor emissions"),
                PHASES,
                under("indoor", "co_g pm_g"),
                N_("What leaked into the room, measured apart from the chimney's exhaust."),
            )
        )
    return [*blocks, boiling.phase_notes(PHASES)]


def _other_pollutants(document: WbtDocument) -> Grid:
    """A row for hydrocarbons, and one for each pollutant that the lab has named."""
    declared = other_pollutants.declared(document)
    if document.emissions.method == "entered_totals":
        names = ["hc_g", *(f"other_g.{index}" for index in declared)]
        groups = {PHASE_LABELS[phase]: f"{phase}.totals" for phase in PHASES}
    else:
        names = ["hc_ppm", *(other_pollutants.concentration_cells(document, index)[0] for index in declared)]
        groups = {N_("Background"): "background"} | {PHASE_LABELS[phase]: f"{phase}.exhaust" for phase in PHASES}
    return Grid(
        N_("Other pollutants"),
        [Panel(title, [Column("", [f"{group}.{name}" for name in names])]) for title, group in groups.items()],
        N_(
            "If the analyser reads ppm of carbon or of methane, divide by 3. Name further pollutants in the general information."
        ),
        folded=not declared,
        rows=[N_("Hydrocarbons, as propane"), *declared.values()],
    )


def checklist(document: WbtDocument) -> dict[str, list[str]]:
    """Appendix 9.3. The emission equipment is asked for only where emissions were measured."""
    measured = document.emissions.method or any(
        getattr(r, phase).indoor.model_fields_set for r in document.replicates for phase in PHASES
    )
    return {
        N_("Equipment"): [*(_EMISSION_EQUIPMENT if measured else []), *_OTHER_EQUIPMENT],
        N_("Criteria for reporting tiers"): _CRITERIA,
    }
