"""The findings that say that a test was not run as ISO 19867-1 requires."""

from dataclasses import replace

from apps.engine import checks
from apps.engine.language.words import N_
from apps.engine.working.departures import Departure

from .quality_rules import RULES

# Cited whole where we do not know the clause.
STANDARD = "ISO 19867-1"
TIERS = "ISO/TR 19867-3"

DEPARTURES = (
    *(Departure(rule.code, rule.departure, ", ".join(filter(None, [STANDARD, rule.clause]))) for rule in RULES),
    Departure("too_few_replicates", N_("Fewer than five replicates"), STANDARD),
    Departure("phase_omitted", N_("Phase omitted"), STANDARD),
    Departure("phases_overlap", N_("Phases out of order"), STANDARD),
    Departure("long_pause", N_("Pause between phases"), STANDARD),
    Departure("stove_not_cold", N_("Stove not cold"), STANDARD),
    Departure("start_water_not_ambient", N_("Water not at room temperature"), STANDARD),
    Departure("sampling_time_differs", N_("Sampling unlike the phase"), STANDARD),
    Departure("filter_repeated", N_("Filter used twice"), STANDARD),
    Departure("optical_pm_alone", N_("PM not weighed"), STANDARD),
    Departure("safety_not_for_fuel", N_("Safety rated for a fuel that is not solid"), TIERS),
    Departure("too_powerful_for_tiers", N_("Emission tiers above 10 kW"), TIERS),
    *(replace(kind, section=STANDARD) for kind in checks.DEPARTURES),
)
