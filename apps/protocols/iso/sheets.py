"""The sheets of ISO 19867-1, in the order in which readings are taken."""

from collections.abc import Sequence

from apps.engine.language.words import N_
from apps.engine.readings import cells
from apps.engine.readings import common_blocks as common
from apps.engine.readings.layout import Block, Column, Fields, Grid, Panel, under

from ..boiling import safety, stove_kinds
from ..boiling.sheets import per_pot
from .bench import Bench, bench_of
from .document import FILTERS, FUELS, PHASE_LABELS, PHASES, IsoDocument, IsoOperation, IsoReplicate
from .quality_readings import GasCheck, LeakCheck

GAS_CHECKS = ("quality.co", "quality.co2")
CARRIED = ("pot_dry_g", "testers", "quality.*.span_ppm", "quality.*.zero_ppm", "quality.*.volume_l")
FULLEST = {
    "pot_count": "4",
    "stove.chimney": True,
    "fuel_2.name": N_("Fuel 2"),
    "fuel_3.name": N_("Fuel 3"),
    "second_filter": True,
    "black_carbon": True,
}
EMISSIONS = "totals.co2_g totals.co_g totals.pm_g exhaust.volume_m3 exhaust.flow_cov_pct"
_FUEL = (
    "name state origin length_cm cross_section hhv_kj_kg lhv_kj_kg as_fired_kj_kg char_lhv_kj_kg "
    "carbon_fraction char_carbon_fraction source analysed_by moisture_method description starter"
)
_FILTER = "name before_g flow_start_l_min flow_end_l_min flow_l_min after_g"


def title_of(group: str) -> str:
    return cells.cell(IsoReplicate, group).spec.label


def general_sheet(document: IsoDocument) -> list[Block]:
    further = N_(
        "Kindling and lighting fluid are fuels too. Type one here or choose it from the catalog, and each replicate's sheet gains its rows. Char takes the first fuel's values."
    )
    return [
        Fields(common.TEST.title, [*common.TEST.paths, "author"]),
        Fields(
            common.AMBIENT.title,
            [*common.AMBIENT.paths, "boiling_point_c"],
            N_("A blank boiling point is worked out from each replicate's air pressure, or else from the altitude."),
        ),
        Fields(
            common.STOVE.title, [*under("stove", "name manufacturer chimney feed"), "power_levels", "stove.description"]
        ),
        common.SAMPLE,
        Fields(N_("Pots"), ["pot_count", "skirt", "pots"]),
        Fields(common.FUEL.title, under(FUELS[0], _FUEL), common.FUEL.note),
        *(
            Fields(cells.cell(IsoDocument, fuel).spec.label, under(fuel, _FUEL), further, folded=True)
            for fuel in FUELS[1:]
        ),
        Fields(N_("Operation of the stove"), under("operation", " ".join(IsoOperation.model_fields))),
        Fields(
            N_("Emission testing"),
            ["second_filter", "black_carbon"],
            N_("Each adds its rows to the replicates' sheets."),
        ),
        Fields(
            N_("Weights of the phases"),
            under("weights", " ".join(PHASES)),
            N_(
                "Type them only if field data give them. With none, the phases weigh alike. With some, a blank weighs 0."
            ),
            folded=True,
        ),
        safety.BLOCK,
        Fields(N_("Durability"), ["durability_score"], N_("The sum of the risk points. Lower is better."), folded=True),
        common.UNCERTAINTY,
        common.NOTES,
    ]


def replicate_sheet(document: IsoDocument, replicate: IsoReplicate) -> list[Block]:
    bench = bench_of(document, replicate)
    return [
        Fields(N_("Before the test"), [*before_test(bench), "date", "testers"]),
        *(() if stove_kinds.is_fluid(document) else common.MOISTURE),
        _checks(
            N_("Zero and span of the gas analysers"),
            GAS_CHECKS,
            list(GasCheck.model_fields),
            N_("Read both gases before the first phase, and again after the last."),
        ),
        _checks(N_("Leak checks"), bench.leak_checks, list(LeakCheck.model_fields)),
        _readings(bench),
        Fields(N_("After the test"), after_test(bench)),
        *_emissions(bench),
        Fields(N_("Notes"), [*(f"{phase}.starter" for phase in bench.phases), "quality.notes", "notes"], folded=True),
    ]


def before_test(bench: Bench) -> list[str]:
    air = ["air_c", "humidity_pct", "pressure_kpa", "wind_m_s.0"]
    return [*air, *bench.moistures, *per_pot("pot_dry_g", bench.pots), "boiling_point_c"]


def after_test(bench: Bench) -> list[str]:
    return ["air_end_c", "wind_m_s.1", "quality.captured", *(["quality.draft_pa"] if bench.chimney else [])]


def _checks(title: str, groups: Sequence[str], names: Sequence[str], note: str = "") -> Grid:
    panels = [Panel(title_of(group), [Column("", under(group, " ".join(names)))]) for group in groups]
    return Grid(title, panels, note, folded=True)


def _readings(bench: Bench) -> Grid:
    def column(phase: str, moment: str) -> list[str | None]:
        at = f"{phase}.{moment}"

        def at_end(*paths: str) -> list[str | None]:
            return [path if moment == "end" else None for path in paths]

        return [
            f"{at}.time",
            *bench.weighings(at),
            *per_pot(f"{at}.water_c", bench.pots),
            *at_end(*per_pot(f"{phase}.highest_water_c", bench.pots)),
            *per_pot(f"{at}.pot_g", bench.pots),
            *at_end(f"{phase}.boil_time", f"{phase}.duration_min"),
        ]

    panels = [
        Panel(
            PHASE_LABELS[phase],
            [Column(N_("Start"), column(phase, "start")), Column(N_("End"), column(phase, "end"))],
            shows=[f"{phase}.efficiency_no_char_pct"],
        )
        for phase in bench.phases
    ]
    return Grid(
        N_("Readings"),
        panels,
        N_(
            "A phase runs from lighting to the end of shutdown. For a batch stove, weigh the stove with its fuel. Weigh the char's container at the start too, or leave both blank if there is no char."
        )
        if bench.char
        else N_("A phase runs from lighting to the end of shutdown. Weigh the fuel in the same way at both ends."),
    )


def _emissions(bench: Bench) -> list[Block]:
    def by_phase(title: str, names: str, note: str = "", *, folded: bool = False) -> Grid:
        panels = [Panel(PHASE_LABELS[phase], [Column("", under(phase, names))]) for phase in bench.phases]
        return Grid(title, panels, note, folded)

    blocks: list[Block] = [
        by_phase(
            N_("Emissions"),
            EMISSIONS,
            N_(
                "A logger file fills these. Leave the total PM blank to take it from the filter and the tunnel's volume."
            ),
        )
    ]
    for name in bench.filters:
        first = name == FILTERS[0]
        blocks.append(
            by_phase(
                N_("PM filters") if first else N_("Second filter"),
                " ".join(under(name, f"{_FILTER} bc_ug_cm2 area_cm2" if bench.black_carbon else _FILTER)),
                N_("A blank filter flow is taken midway between those at the start and the end.") if first else "",
            )
        )
    if bench.black_carbon:
        blocks.append(
            by_phase(N_("Black carbon"), "totals.bc_g", N_("Leave it blank to take it from the filters' loading."))
        )
    if bench.chimney:
        blocks.append(
            by_phase(
                N_("Indoor emissions"),
                "indoor.co_g indoor.pm_g indoor.pm_optical",
                N_("What leaked into the room, measured apart from the chimney's exhaust."),
            )
        )
    return [
        *blocks,
        Fields(N_("Blank filter and background"), ["filter_blank_g", "background.pm_ug_m3"], folded=True),
        by_phase(N_("Sampling"), "exhaust.duration_min exhaust.pm_optical", folded=True),
    ]
