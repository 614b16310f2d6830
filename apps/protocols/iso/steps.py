"""The guided mode's steps: each phase is lit, held at an even power and shut down, and the next follows at once."""

from dataclasses import replace
from typing import NamedTuple

from apps.engine.language.words import N_, tr
from apps.engine.readings.layout import Step, Timer, under

from ..boiling import stove_kinds
from ..boiling.sheets import per_pot
from . import sheets
from .bench import Bench, bench_of
from .document import FILTERS, FUELS, PHASE_LABELS, IsoDocument, IsoReplicate
from .procedure import PAUSE_MIN
from .quality import LONE_PHASE_MIN, PHASE_MIN
from .quality_readings import LeakCheck

SHUTDOWN_MIN = 5
COOLING_C = 5


class Routine(NamedTuple):
    """How one kind of stove has its fuel weighed, before and after each phase."""

    load: str
    unload: str


FED = Routine(
    N_("Weigh a bundle of fuel."),
    N_("Take out the fuel and put out its flames, without water. Knock off its char, and weigh all the unburned fuel."),
)
BATCH = Routine(
    N_("Load the stove, and weigh it with its fuel."),
    N_(
        "Empty the stove and put out the flames, without water. Weigh the unburned fuel with the stove, without the char."
    ),
)
CHARCOAL = Routine(
    N_("Weigh the charcoal, or the stove with its charcoal."),
    N_("Weigh the charcoal that is left, in the same way as at the start. It counts as unburned fuel."),
)
BURNER = Routine(
    N_("Weigh the stove with its fuel, or the cylinder alone, in the same way each time."),
    N_("With the burner off, weigh it or the cylinder as before."),
)


def routine(document: IsoDocument) -> Routine:
    if stove_kinds.is_fluid(document):
        return BURNER
    if stove_kinds.is_charcoal(document):
        return CHARCOAL
    return BATCH if stove_kinds.is_batch(document) else FED


def steps(document: IsoDocument, replicate: IsoReplicate) -> list[Step]:
    bench = bench_of(document, replicate)
    return [
        *_preparation(bench),
        *(step for phase in bench.phases for step in _phase(document, bench, phase)),
        Step(
            N_("After the test"),
            N_("Leave the log running until the air has cleared. Read the air temperature and the wind again."),
            sheets.after_test(bench),
        ),
        *(
            Step(
                sheets.title_of(gas),
                N_("Feed the analyser the zero gas and the span gas again, and type what it reads."),
                under(gas, "zero_after_ppm span_after_ppm"),
            )
            for gas in sheets.GAS_CHECKS
        ),
        *(step for phase in bench.phases for step in _emission_readings(bench, phase)),
    ]


def _say(*sentences: str) -> str:
    return " ".join(tr(sentence) for sentence in sentences if sentence)


def _preparation(bench: Bench) -> list[Step]:
    skip = (N_("Skip the checks"), "background.pm_ug_m3")
    return [
        Step(
            N_("Before the test"),
            N_(
                "Read the air, and the wind: do not test in a draught. Measure each fuel's moisture, and weigh each pot dry. The boiling point may be left blank."
            ),
            sheets.before_test(bench),
        ),
        *(
            Step(
                sheets.title_of(gas),
                N_("Feed the analyser the zero gas and the span gas. Type what each holds, and what it reads."),
                under(gas, "span_ppm zero_ppm zero_before_ppm span_before_ppm"),
                skip=skip,
            )
            for gas in sheets.GAS_CHECKS
        ),
        *(
            Step(
                sheets.title_of(line),
                N_("Check for leaks: draw a vacuum on the line, seal it, and note how far its pressure changes."),
                under(line, " ".join(LeakCheck.model_fields)),
                skip=skip,
            )
            for line in bench.leak_checks
        ),
        Step(
            N_("Background"),
            N_("With the hood running and no fire, start the log, and record some minutes of the room's air."),
            ["background.pm_ug_m3", "filter_blank_g"],
        ),
    ]


def _pause(ended: str, next_lit: str) -> Timer:
    return Timer(
        f"{ended}.end.time",
        f"{next_lit}.start.time",
        PAUSE_MIN,
        left=N_("left until the next phase must be lit"),
        over=N_("over time: light the next phase"),
        idle=N_("The phase before has no end time."),
    )


def _phase(document: IsoDocument, bench: Bench, phase: str) -> list[Step]:
    title, start, end, fuel = PHASE_LABELS[phase], f"{phase}.start", f"{phase}.end", routine(document)
    place = bench.phases.index(phase)
    before = _pause(bench.phases[place - 1], phase) if place else None
    after = _pause(phase, bench.phases[place + 1]) if phase != bench.phases[-1] else None
    further = [
        tr("Weigh fuel {n} apart: {name}.", n=FUELS.index(name) + 1, name=getattr(document, name).name or "–")
        for name in bench.fuels[1:]
    ]
    return [
        Step(
            title,
            " ".join(
                [
                    _say(
                        N_("Go on at once, while the stove is hot.")
                        if place
                        else N_("Begin with the stove at room temperature."),
                        fuel.load,
                        N_("Weigh the empty container for char.") if bench.char else "",
                    ),
                    *further,
                    tr(
                        "Fill each pot with fresh water at room temperature, usually 5 kg. Weigh it, and read the water."
                    ),
                ]
            ),
            [*bench.weighings(start), *per_pot(f"{start}.pot_g", bench.pots), *per_pot(f"{start}.water_c", bench.pots)],
            before,
        ),
        *(
            Step(
                _filter_title(phase, name),
                N_(
                    "Before lighting, see that the log is recording, and turn on the flow through a fresh, weighed filter."
                ),
                under(f"{phase}.{name}", "name before_g flow_start_l_min"),
                before,
            )
            for name in bench.filters
        ),
        Step(
            title,
            N_("Light the fire as the maker or local cooks do, and stamp the time as you light it. Set the pot on."),
            [f"{start}.time", f"{phase}.starter"],
            before,
        ),
        *_burn(document, bench, phase),
        *(
            Step(
                _filter_title(phase, name),
                N_("Read the filter's flow, and turn it off before you touch the fire. Store the filter sealed."),
                [f"{phase}.{name}.flow_end_l_min"],
                after,
            )
            for name in bench.filters
        ),
        Step(
            title,
            _say(
                N_("Weigh each pot with its water."),
                fuel.unload,
                N_("Weigh what is left of each other fuel, and type 0 if it all burned.") if further else "",
                N_("Weigh all the char in its container.") if bench.char else "",
            ),
            [*per_pot(f"{end}.pot_g", bench.pots), *bench.weighings(end)],
            after,
            shows=[f"{phase}.efficiency_no_char_pct"],
        ),
    ]


def _burn(document: IsoDocument, bench: Bench, phase: str) -> list[Step]:
    """Both timers run from the lighting, so the second ends when the longest shutdown would."""
    longest = (LONE_PHASE_MIN if len(bench.phases) == 1 else PHASE_MIN).high
    assert longest is not None
    minutes = int(longest) - SHUTDOWN_MIN
    timer = Timer(f"{phase}.start.time", f"{phase}.end.time", minutes + SHUTDOWN_MIN)
    hold = tr(
        "Hold an even power for {minutes} minutes, whether or not the water boils. Stamp the time if it does. Then type the highest temperature that each pot reached.",
        minutes=minutes,
    )
    if setting := getattr(document.operation, phase):
        hold += " " + tr("Setting: {setting}", setting=setting)
    return [
        Step(
            PHASE_LABELS[phase],
            hold,
            [f"{phase}.boil_time", *per_pot(f"{phase}.highest_water_c", bench.pots)],
            replace(timer, minutes=minutes, left=N_("left at even power"), over=N_("over time: begin the shutdown")),
        ),
        Step(
            PHASE_LABELS[phase],
            tr(
                "Shut the stove down, with the pot on and the filter running. Stamp the end once the water has cooled by {degrees} °C, or else just before its {minutes} minutes run out. If it first grows hotter, correct its highest temperature.",
                minutes=SHUTDOWN_MIN,
                degrees=COOLING_C,
            ),
            [f"{phase}.end.time", *per_pot(f"{phase}.end.water_c", bench.pots)],
            timer,
        ),
    ]


def _filter_title(phase: str, name: str) -> str:
    return PHASE_LABELS[phase] if name == FILTERS[0] else f"{tr(PHASE_LABELS[phase])} · {tr('Second filter')}"


def _emission_readings(bench: Bench, phase: str) -> list[Step]:
    """These come last, so that they hold up no phase."""
    return [
        Step(
            PHASE_LABELS[phase],
            N_("Afterwards: type what was measured in this phase, or add the logger file from the sheet."),
            [
                *under(phase, sheets.EMISSIONS),
                *([f"{phase}.totals.bc_g"] if bench.black_carbon else []),
                *(under(f"{phase}.indoor", "co_g pm_g") if bench.chimney else []),
            ],
        ),
        *(
            Step(
                _filter_title(phase, name),
                N_("Weigh the filter once it has been conditioned as it was for its first weighing."),
                under(f"{phase}.{name}", "after_g bc_ug_cm2 area_cm2" if bench.black_carbon else "after_g"),
            )
            for name in bench.filters
        ),
    ]
