"""What a reader must know before comparing ISO results, with each other or with anything else."""

from apps.engine.language.words import N_
from apps.engine.working.statistics import average

from .document import IsoDocument

CAUTIONS = (
    N_("Laboratory results do not predict how a stove performs in homes. Claims about use in homes need field tests."),
    N_("Results of the Water Boiling Test, and its IWA tiers, cannot be put on this scale."),
    N_("The emission tiers are those for default ventilation only, and are meant for stoves of up to 10 kW."),
    N_("The indicators stand apart. They are never merged into one tier."),
)


def conditions(document: IsoDocument) -> dict[str, float | None]:
    """The first pot, the water in all the pots, and a heat that was typed as fired."""
    included = [replicate for replicate in document.replicates if not replicate.excluded]
    pots = [replicate.pot_dry_g[0] for replicate in included if replicate.pot_dry_g and replicate.pot_dry_g[0]]
    waters = [
        sum(filled)
        for replicate in included
        for phase in replicate.phase_readings.values()
        if (filled := [g - dry for g, dry in zip(phase.start.pot_g, replicate.pot_dry_g, strict=False) if g and dry])
    ]
    return {
        N_("Pot mass (g)"): average(pots) if pots else None,
        N_("Water mass (g)"): average(waters) if waters else None,
        N_("Net calorific value as fired (kJ/kg)"): document.fuel.as_fired_kj_kg,
    }
