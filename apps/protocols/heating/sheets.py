"""The burn cycle's sheets, and the steps of its guided mode."""

from apps.engine.language.words import N_
from apps.engine.readings import common_blocks as common
from apps.engine.readings.layout import Block, Column, Fields, Grid, Panel, Step, Timer, under
from apps.engine.working.statistics import average

from .document import MAX_EVENTS, MAX_SAMPLES, Burn, Draft, HeatingDocument, Measured
from .logs import SERIES_ROWS, fill, windows  # noqa: F401  (released here)
from .metrics import EVENT

_ROOM = ["air_c", "tunnel_c", *under("room", "co2_ppm pm_mg_m3")]
_TIMER = Timer("events.0.start_time", "end_time")


def _events(burn: Burn) -> range:
    """Those entered, and room for more. A series may bring events that nobody typed."""
    return range(min(MAX_EVENTS, max(6 if burn.series else 3, len(burn.events) + 2)))


def _sample_paths(at: str) -> list[str]:
    return [*under(f"{at}.filter", "name before_g after_g flow_l_min"), *under(at, "line start_time end_time")]


def general_sheet(document: HeatingDocument) -> list[Block]:
    return [
        common.TEST,
        common.AMBIENT,
        common.STOVE,
        common.SAMPLE,
        common.FUEL,
        Fields(
            N_("Dilution tunnel"),
            [*under("emissions", "pressure_kpa hood_flow_m3_h"), "tunnel_pm_dilution"],
            N_("The hood flow rate is the tunnel's flow, where that is not logged."),
        ),
        Fields(N_("Daily estimate"), under("daily", "cold_starts refuels")),
        Fields(
            N_("Chimney draft calculator"),
            under("draft", " ".join(Draft.model_fields)),
            N_("The draft that a cold chimney would have in the field, to set on the rig."),
        ),
        common.UNCERTAINTY,
        common.NOTES,
    ]


def replicate_sheet(document: HeatingDocument, burn: Burn) -> list[Block]:
    def grid(names: str, *shows: str) -> list[Panel]:
        return [
            Panel(
                N_("Event {n}"),
                [Column("", under(f"events.{index}", names))],
                index + 1,
                [f"{EVENT}_{index + 1}.{key}" for key in shows],
            )
            for index in _events(burn)
        ]

    measured = " ".join(Measured.model_fields)
    return [
        Fields(
            N_("The burn"),
            [*_ROOM, "draft_pa", "moisture_wet_pct", "end_time", "date", "testers"],
            N_(
                "Add the logger files, and the events are found from them. With no end time, the burn ends when the fire is out."
            ),
        ),
        Grid(
            N_("Ignition events"),
            grid("kind fuel_g starter_g start_time end_time", "start_min", "duration_min", "fuel_loaded_g"),
            N_(
                "A typed time takes the place of the nearest one that was found. A refuel of no kind is warm if it has a starter or the fire was out, and otherwise hot."
            ),
        ),
        Grid(
            N_("PM filters"),
            [
                Panel(N_("Filter {n}"), [Column("", _sample_paths(f"samples.{index}"))], index + 1)
                for index in range(min(MAX_SAMPLES, max(2, len(burn.samples) + 1)))
            ],
            N_("A filter beside an optical sensor calibrates it. With no times, it ran for the whole burn."),
            folded=True,
        ),
        Fields(
            N_("Background of the tunnel's sensors"),
            under("room", "co_ppm scattering_mm"),
            N_("Blank values are read from the log, before the lighting."),
            folded=True,
        ),
        Grid(
            N_("Events worked out elsewhere"),
            grid(f"{measured} stove_c burned_until_next_g"),
            N_("For a burn with no logger file. A figure typed here takes the place of the logged one."),
            folded=True,
        ),
        Fields(N_("Whole burn, worked out elsewhere"), under("whole", measured), folded=True),
        Fields(N_("Notes"), ["notes"], folded=True),
    ]


def steps(document: HeatingDocument, burn: Burn) -> list[Step]:
    """In the order of the LBNL report's Materials and Methods."""
    sample = "samples.0"
    return [
        Step(
            N_("Before the test"),
            N_(
                "Begin with a stove that is empty and cold, and has been through one whole burn before. Stand it on the scale, shielded from the heat, with its chimney clear of the tunnel."
            ),
            ["date", "testers", "events.0.stove_c"],
        ),
        Step(
            N_("Draft"),
            N_(
                "Start the tunnel's blower. With no fire, set its damper so that the draft at ceiling height meets the target: −7 to −10 Pa, unless you have worked out your own."
            ),
            ["draft_pa"],
        ),
        Step(
            N_("Loggers"),
            N_(
                "Zero and span the analysers, and set each logger's clock. Log at least once a minute, from ten minutes before lighting. Read the room's air."
            ),
            _ROOM,
        ),
        Step(
            N_("Fuel"),
            N_(
                "Mix the fuel, so that fines and lumps are spread evenly, and break lumps over 7.5 cm. Weigh the load and the starter, lay the fire, and open the air inlet."
            ),
            [*under("events.0", "fuel_g starter_g"), "moisture_wet_pct"],
        ),
        Step(
            N_("Filter"),
            N_(
                "To calibrate the optical PM, mount a weighed filter beside its sensor. Start its pump before lighting, and stamp the time."
            ),
            [*under(f"{sample}.filter", "name before_g flow_l_min"), *under(sample, "line start_time")],
            skip=(N_("No filter"), "events.0.start_time"),
        ),
        Step(
            N_("Event {n}"),
            N_(
                "Stamp the time as you light the starter. The ignition is over when CO/CO₂ has risen and fallen below 2 %, which is found from the log."
            ),
            under("events.0", "kind start_time"),
            _TIMER,
            1,
        ),
        *(
            Step(
                N_("Event {n}"),
                N_(
                    "To refuel, wait until the fuel bed has collapsed. Weigh the load, usually half the first, and stamp the time as it goes in. It is hot if the embers light it, and warm if you must."
                ),
                under(f"events.{index}", "kind fuel_g starter_g start_time"),
                _TIMER,
                index + 1,
                skip=(N_("No further refuel"), "end_time"),
            )
            for index in _events(burn)[1:]
        ),
        Step(N_("End of the burn"), N_("Let the fire die. Stamp the time when it is out."), ["end_time"], _TIMER),
        Step(
            N_("After the burn"),
            N_(
                "Stamp the time when the filter's pump stops: at the end, or sooner if its flow falls. Weigh the filter once it is dry. Stop the loggers, and add their files."
            ),
            [f"{sample}.end_time", f"{sample}.filter.after_g"],
        ),
    ]


def conditions(document: HeatingDocument) -> dict[str, float | None]:
    loads = [
        burn.events[0].fuel_g
        for burn in document.replicates
        if not burn.excluded and burn.events and burn.events[0].fuel_g
    ]
    return {N_("First fuel load (g)"): average(loads) if loads else None}
