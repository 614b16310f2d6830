"""The quality checks of ISO 19867-1, with the clauses that LEMS cites for them."""

from typing import NamedTuple

from apps.engine.language.words import N_


class Rule(NamedTuple):
    """`departure` names a failure in lists, and `template` is its finding."""

    code: str
    clause: str
    unit: str
    departure: str
    template: str


AIR = Rule(
    "air_out_of_range",
    "5.2",
    "°C",
    N_("Air too cold or too hot"),
    N_("The air was at {value} °C, where it should be from {low} to {high} °C."),
)
WIND = Rule(
    "draughty", "5.2", "m/s", N_("Wind"), N_("The wind was {value} m/s, where it should stay under {high} m/s.")
)
BIAS = Rule(
    "gas_bias",
    "5.3.7",
    "%",
    N_("Gas analyser biased"),
    N_("This is {value} % of the span away from the true value, where {high} % is allowed. Calibrate the analyser."),
)
DRIFT = Rule(
    "gas_drift",
    "5.3.7",
    "%",
    N_("Gas analyser drifted"),
    N_("The analyser drifted by {value} % of its span during the test, where {high} % is allowed."),
)
LEAK = Rule(
    "leak",
    "5.3.7.1, 5.3.8.4.2.3",
    "%",
    N_("Sample line leaks"),
    N_("This line leaks {value} % of its flow, where it should leak under {high} %."),
)
DRAFT = Rule(
    "induced_draft",
    "5.3.8.3.2",
    "Pa",
    N_("Hood draws on the chimney"),
    N_("The hood draws {value} Pa on the chimney, where it should draw under {high} Pa."),
)
CAPTURE = Rule(
    "smoke_escaped",
    "5.3.8.3.3",
    "",
    N_("Smoke missed the hood"),
    N_("Smoke was seen to miss the hood, so the emissions read low."),
)
STEADY = Rule(
    "tunnel_unsteady",
    "5.3.8.3.6",
    "%",
    N_("Tunnel flow unsteady"),
    N_("The tunnel's flow has a CoV of {value} %, where it should stay under {high} %."),
)
GAIN = Rule(
    "filter_light",
    "5.3.8.4.1.5",
    "mg",
    N_("Too little on the filter"),
    N_("The gain is {value} mg, where the balance needs at least {low} mg, which is ten times its precision."),
)
FILTER_FLOW = Rule(
    "filter_flow_changed",
    "5.3.8.4.3",
    "%",
    N_("Filter flow changed"),
    N_("The filter's flow changed by {value} % from start to end, where {high} % is allowed."),
)
LENGTH = Rule(
    "phase_length",
    "",
    "min",
    N_("Phase too short or too long"),
    N_("This phase lasted {value} min, where it should last {low} to {high} min with its shutdown."),
)
POWER = Rule(
    "power_order",
    "",
    "W",
    N_("Firepower does not fall"),
    N_("The firepower is {value} W, after {high} W in the phase before. It should fall from high to medium to low."),
)
RULES = (AIR, WIND, BIAS, DRIFT, LEAK, DRAFT, CAPTURE, STEADY, GAIN, FILTER_FLOW, LENGTH, POWER)
