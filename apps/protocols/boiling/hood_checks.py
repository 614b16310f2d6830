"""Checks of what a hood sampled: for how long, on which filters, and how much (WBT 4.2.3, Appendix 6)."""

from collections.abc import Mapping, Sequence

from apps.engine.language.words import N_
from apps.engine.physics import gas
from apps.engine.working.terms import Term
from apps.engine.working.worksheet import Worksheet

from .document import PHASES
from .plausibility import rounded

# In minutes, or as a share of the phase if that is more. Sampling may begin before the fire has caught.
SAMPLED_SHORT = (2, 0.1)
SAMPLED_LONG = (10, 0.25)
# Real hoods find up to half as much carbon again as the scale, through errors of flow and of char.
MOST_CARBON_PCT = 300
# Several times what a smouldering fire gives.
MOST_G_KG = {"co": 800, "pm": 100, "hc": 200}
CARBON_FRACTION = {
    **{key: gas.CARBON_ATOMS[key] * gas.CARBON_G_MOL / mass for key, mass in gas.GAS_G_MOL.items()},
    "pm": gas.PM_CARBON_FRACTION,
}


def check_time_sampled(sheet: Worksheet, phase: str, *, at: str | None = None) -> None:
    """`at` is where the exhaust's cells are, if not under the phase."""
    path = (f"{phase}." if at is None else at) + "exhaust.duration_min"
    sampled, lasted = sheet.value(path), sheet.get(phase, "duration_min").value
    if sampled is None or lasted is None:
        return
    minutes, share = SAMPLED_SHORT if sampled < lasted else SAMPLED_LONG
    if abs(sampled - lasted) > max(minutes, share * lasted):
        sheet.warn(
            "sampling_time_differs",
            path,
            N_("The exhaust was sampled for {value} min of a phase that lasted {lasted} min."),
            value=rounded(sampled),
            lasted=rounded(lasted),
        )


def check_filters(general: Worksheet, replicates: Sequence[Worksheet]) -> None:
    """Each phase has a filter of its own, which gains something."""
    for sheet in replicates:
        check_own_filters(sheet, [f"{phase}.filter" for phase in PHASES])


def check_own_filters(sheet: Worksheet, groups: Sequence[str]) -> None:
    names, masses = set(), set()
    for at in groups:
        name, before_g, after_g = (sheet.value(f"{at}.{cell}") for cell in ("name", "before_g", "after_g"))
        weighed = before_g is not None and after_g is not None
        if weighed and before_g == after_g:
            sheet.warn("filter_gained_nothing", f"{at}.after_g", N_("The filter gained nothing. Check both masses."))
        elif (name and name.casefold() in names) or (weighed and (before_g, after_g) in masses):
            sheet.warn(
                "filter_repeated",
                f"{at}.before_g",
                N_("An earlier phase has this filter's number, or both its masses. Each phase needs its own."),
            )
        names.add((name or "").casefold())
        masses.add((before_g, after_g))


def emitted_carbon_g(masses_g: Mapping[str, Term]) -> Term:
    """The carbon in those of `masses_g` (co2, co, hc and pm) that are known."""
    return Term(sum(CARBON_FRACTION[key] * (grams.value or 0) for key, grams in masses_g.items()))


def emitted_carbon_pct(masses_g: Mapping[str, Term], *, carbon_burned_g: Term) -> Term:
    return 100 * emitted_carbon_g(masses_g) / carbon_burned_g


def check_factor(sheet: Worksheet, phase: str, pollutant: str, path: str) -> None:
    factor = sheet.get(phase, f"{pollutant}_g_kg").value
    if factor is not None and factor > MOST_G_KG[pollutant]:
        template = N_(
            "This comes to {value} g for each kg of fuel, which is implausible. Check the reading and its unit."
        )
        sheet.warn("emission_implausible", path, template, value=rounded(factor))


def emitted_is_possible(sheet: Worksheet, masses_g: Mapping[str, Term], *, carbon_burned_g: Term, path: str) -> bool:
    """An error at `path` if not. Most carbon leaves as CO₂, so the rest can never reach the fuel's."""
    unburned_g = {key: grams for key, grams in masses_g.items() if key != "co2"}
    for part, most in ((masses_g, MOST_CARBON_PCT), (unburned_g, 100)):
        share = emitted_carbon_pct(part, carbon_burned_g=carbon_burned_g).value
        if share is not None and share > most:
            sheet.error(
                "emissions_exceed_fuel",
                path,
                N_(
                    "These emissions hold {value} % of the carbon that was burned, which is impossible. Check this phase's emission readings, their units and the fuel."
                ),
                value=rounded(share),
            )
            return False
    return True
