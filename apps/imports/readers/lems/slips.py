"""LEMS's known slips, made again on our own figures. That is the only way in which a difference is put down to one."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from apps.engine.language.errors import InputError
from apps.engine.language.words import N_
from apps.engine.physics import water
from apps.engine.physics.gas import KPA_PER_UNIT, STANDARD_KPA
from apps.engine.protocol import Ref
from apps.engine.readings.cells import Cells
from apps.engine.working.terms import Term
from apps.protocols import loading
from apps.protocols.boiling.document import MAX_POTS
from apps.protocols.iso import ISO
from apps.protocols.iso.calculation import SEA_LEVEL_BOILING_K
from apps.protocols.iso.document import FUELS
from apps.protocols.iso.metrics import COMBINED, OVERALL
from apps.protocols.results import calculate

from .fuels import RICH_CARBON
from .model import SUFFIXES, Test

Figures = Mapping[str, Mapping[str, float]]
Amounts = dict[str, float]

OLD_GAS_CONSTANT = 8.14
USUAL_STATIC_INCHES = 0.75
HIGHEST_INHG = 40
# The pressure that LEMS stored must bear out a slip in it this nearly.
PRESSURE_TOLERANCE = 0.005
_WEIGHING = re.compile(r"pot_dry_g\.\d|\w+\.(start|end)\.\w+_g(\.\d)?")
_BY_WEIGHING = (
    "fuel_moist_g",
    "net_char_g",
    "water_vaporized_g",
    "fuel_energy_kj",
    "net_energy_kj",
    "useful_energy_kj",
)


class Slip(NamedTuple):
    name: str
    text: str


PRESSURE_UNIT = Slip(
    N_("Pressure read as inHg"),
    N_("LEMS's emissions take any pressure for inHg, which makes the gases too high and PM too low."),
)
STATIC_PRESSURE = Slip(
    N_("Static pressure"),
    N_("With no final pressure, LEMS subtracts the tunnel's inches of water as if they were inches of mercury."),
)
PRESSURE_LABEL = Slip(
    N_("Pressure read as hPa"), N_("LEMS worked out the boiling point from a pressure in inHg as if it were in hPa.")
)
GAS_CONSTANT = Slip(N_("Gas constant"), N_("LEMS worked out the boiling point with 8.14 in place of 8.314."))
FUEL_LESS_CHAR = Slip(
    N_("Fuel less char"),
    N_("LEMS took the fuel less its char for the fuel fed, in the char shares and the burning rate."),
)
FUEL_AS_CHAR = Slip(N_("Fuel taken for char"), N_("LEMS takes any fuel that is rich in carbon for char."))
DRY_VALUE = Slip(N_("Dry heating value"), N_("LEMS applied the dry fuel's heating value to the moist fuel."))
GRAMS_AS_KG = Slip(N_("Grams taken for kg"), N_("LEMS took masses that were typed in grams for kilograms."))
POT_DROPPED = Slip(N_("Pot dropped"), N_("LEMS leaves out a pot that lacks a reading, and the pots after it."))
MISSING_AS_ZERO = Slip(N_("Missing phase as 0"), N_("LEMS counts a weighted phase that has no value as 0."))
FIRST_FILTER = Slip(
    N_("One filter for all phases"),
    N_("LEMS scaled this phase's light scattering by the first phase's filter, and not by its own."),
)

# How LEMS makes each of these figures: a constant, times one amount, over another.
RATIOS = {
    "efficiency_no_char_pct": (100, "useful_energy_kj", "fuel_energy_kj"),
    "efficiency_with_char_pct": (100, "useful_energy_kj", "net_energy_kj"),
    "char_energy_pct": (100, "char_kj", "fed_kj"),
    "char_mass_pct": (100, "net_char_g", "fed_g"),
    "cooking_power_w": (1000 / 60, "useful_energy_kj", "duration_min"),
    "burning_rate_g_min": (1, "fed_g", "duration_min"),
    "co_g_mjd": (1e3, "co_g", "useful_energy_kj"),
    "pm_mg_mjd": (1e6, "pm_g", "useful_energy_kj"),
}


class Replay:
    """One test as LEMS would have worked it out, with any choice of the slips that its readings leave room for."""

    def __init__(self, test: Test, general: Cells, replicate: Cells, ours: Figures) -> None:
        self.test, self.general, self.replicate, self.ours = test, general, replicate, ours
        self.pressure, self.pressure_kpa = self.typed("initial_pressure"), replicate.get("pressure_kpa")

    def typed(self, name: str) -> float | None:
        with suppress(KeyError, ValueError):
            return float(self.test.inputs[name].value.replace(",", "."))
        return None

    @cached_property
    def choices(self) -> list[tuple[Slip, ...]]:
        """The fewest first."""
        possible = list(self._possible())
        chosen = (slips for count in range(len(possible)) for slips in combinations(possible, count + 1))
        return [slips for slips in chosen if self._is_borne_out(slips)]

    def _possible(self) -> Iterator[Slip]:
        if self.pressure and self.pressure_kpa:
            if self.pressure >= HIGHEST_INHG:
                yield PRESSURE_UNIT
            if self.typed("final_pressure") is None:
                yield STATIC_PRESSURE
            if "boiling_point_c" not in self.general | self.replicate:
                yield GAS_CONSTANT
                if self.pressure < HIGHEST_INHG and "hpa" in self.test.inputs["initial_pressure"].unit.casefold():
                    yield PRESSURE_LABEL
        if self.typed("fuel_heating_value") and "fuel.as_fired_kj_kg" not in self.general:
            yield DRY_VALUE
        if self._rich_fuels:
            yield FUEL_AS_CHAR
        if self.test.in_grams:
            yield GRAMS_AS_KG
        if self._dropped:
            yield POT_DROPPED
        yield from (FUEL_LESS_CHAR, MISSING_AS_ZERO, FIRST_FILTER)

    def _is_borne_out(self, slips: Collection[Slip]) -> bool:
        stored_pa = self.test.stored.get("p_amb")
        if not (stored_pa and self.pressure_kpa and (PRESSURE_UNIT in slips or STATIC_PRESSURE in slips)):
            return True
        return bool(abs(1000 * self.pressure_kpa * self._pressure_ratio(slips) / stored_pa - 1) <= PRESSURE_TOLERANCE)

    def _pressure_ratio(self, slips: Collection[Slip]) -> float:
        """The pressure in LEMS's emissions over the true one."""
        ratio = 1.0
        if self.pressure and self.pressure_kpa and PRESSURE_UNIT in slips:
            ratio *= self.pressure * KPA_PER_UNIT["inHg"] / self.pressure_kpa
        if self.pressure and STATIC_PRESSURE in slips:
            ratio *= 1 - (self.typed("static_pressure_dil_tunnel") or USUAL_STATIC_INCHES) / self.pressure
        return ratio

    def _boiling_c(self, slips: Collection[Slip]) -> float | None:
        if not (self.pressure and self.pressure_kpa and (GAS_CONSTANT in slips or PRESSURE_LABEL in slips)):
            return self.ours.get(OVERALL, {}).get("boiling_point_c")
        kpa = self.pressure * KPA_PER_UNIT["hPa"] if PRESSURE_LABEL in slips else self.pressure_kpa
        if GAS_CONSTANT in slips:  # the constant multiplies this ratio's logarithm
            kpa = STANDARD_KPA * (kpa / STANDARD_KPA) ** (OLD_GAS_CONSTANT / water.GAS_CONSTANT_J_MOL_K)
        return water.boiling_point_under(Term(kpa), at_sea_level_k=SEA_LEVEL_BOILING_K).value

    @cached_property
    def _rich_fuels(self) -> list[str]:
        return [fuel for fuel in FUELS if self.general.get(f"{fuel}.carbon_fraction", 0) > RICH_CARBON]

    @cached_property
    def _dropped(self) -> set[str]:
        """The cells of each phase's first further pot that lacks a reading, and of those after it."""
        dropped = set()
        for phase in SUFFIXES:
            lists = [f"{phase}.{name}" for name in ("start.pot_g", "end.pot_g", "start.water_c", "highest_water_c")]
            lacking = False
            for pot in range(1, MAX_POTS):
                lacking |= any(f"{path}.{pot}" not in self.replicate for path in [*lists, "pot_dry_g"])
                dropped |= {f"{path}.{pot}" for path in lists if lacking}
        return dropped & self.replicate.keys()

    @cached_property
    def _without_dropped(self) -> Figures:
        return self._figures({path: value for path, value in self.replicate.items() if path not in self._dropped})

    @cached_property
    def _as_typed(self) -> Figures:
        """No stove takes tonnes of fuel, so it is worked out at a thousandth of its size."""
        in_kg = [path for path in self.replicate if _WEIGHING.fullmatch(path) and path not in self.test.in_grams]
        small = self._figures(self.replicate | {path: self.replicate[path] / 1000 for path in in_kg})
        return {
            phase: {key: value * (1000 if key in _BY_WEIGHING else 1) for key, value in figures.items()}
            for phase, figures in small.items()
        }

    def _figures(self, replicate: Cells) -> Figures:
        with suppress(InputError):
            return calculate(loading.join(ISO, self.general, [replicate]))["replicates"][0]
        return {}

    def _amounts(self, phase: str, slips: Collection[Slip]) -> Amounts:
        """A step whose figures we withhold is left out, and so is whatever needs it."""
        figures = (
            self._without_dropped if POT_DROPPED in slips else self._as_typed if GRAMS_AS_KG in slips else self.ours
        )
        amounts = dict(figures.get(phase, {}))
        if volume_m3 := self.replicate.get(f"{phase}.exhaust.volume_m3"):
            amounts["volume_m3"] = volume_m3
        for step in (self._water, self._fuel, self._tunnel, self._scattering):
            with suppress(KeyError, ZeroDivisionError):
                step(phase, amounts, slips)
        return amounts

    def _water(self, phase: str, amounts: Amounts, slips: Collection[Slip]) -> None:
        if latent_kj_kg := water.latent_heat_kj_kg(Term(self._boiling_c(slips))).value:
            more_kj_kg = latent_kj_kg - self.ours[OVERALL]["latent_heat_kj_kg"]
            amounts["useful_energy_kj"] += amounts["water_vaporized_g"] * more_kj_kg / 1000

    def _fuel(self, phase: str, amounts: Amounts, slips: Collection[Slip]) -> None:
        fuel_g, fuel_kj, char_g = amounts["fuel_moist_g"], amounts["fuel_energy_kj"], amounts["net_char_g"]
        char_kj = fuel_kj - amounts["net_energy_kj"]
        if DRY_VALUE in slips:
            fuel_kj = fuel_g * (self.typed("fuel_heating_value") or 0) / 1000
        for fuel in self._rich_fuels if FUEL_AS_CHAR in slips else ():
            start_g, end_g = (self.replicate.get(f"{phase}.{moment}.{fuel}_g", 0) for moment in ("start", "end"))
            if fed_g := start_g - end_g:
                fed_kj = fed_g * self.ours[OVERALL][f"as_fired{fuel.removeprefix('fuel')}_kj_kg"] / 1000
                fuel_g, fuel_kj, char_g, char_kj = fuel_g - fed_g, fuel_kj - fed_kj, char_g - fed_g, char_kj - fed_kj
        less = FUEL_LESS_CHAR in slips
        amounts.update(
            fuel_energy_kj=fuel_kj,
            net_energy_kj=fuel_kj - char_kj,
            net_char_g=char_g,
            char_kj=char_kj,
            fed_g=fuel_g - char_g if less else fuel_g,
            fed_kj=fuel_kj - char_kj if less else fuel_kj,
        )

    def _tunnel(self, phase: str, amounts: Amounts, slips: Collection[Slip]) -> None:
        """A flow grid's mass flow goes with the root of the pressure, and its volume against it."""
        root = max(self._pressure_ratio(slips), 0) ** 0.5
        for key, factor in {"co_g": root, "co2_g": root, "volume_m3": 1 / root, "pm_g": 1 / root}.items():
            if key in amounts:
                amounts[key] *= factor

    def _scattering(self, phase: str, amounts: Amounts, slips: Collection[Slip]) -> None:
        filtered = [each for each in SUFFIXES if "filter_pm_ug_m3" in self.ours.get(each, {})]
        if FIRST_FILTER in slips and phase in filtered:
            own, first = (
                self.test.stored[f"pm_{SUFFIXES[each]}"] / self.ours[each]["filter_pm_ug_m3"]
                for each in (phase, filtered[0])
            )
            amounts["pm_g"] *= own / first

    def figure(self, ref: Ref, slips: Collection[Slip]) -> float | None:
        if ref.section == OVERALL:
            return self._boiling_c(slips)
        if ref.section in SUFFIXES:
            return _of(ref.metric, [self._amounts(ref.section, slips)])
        run = [phase for phase in SUFFIXES if phase in self.ours]
        typed = {phase: weight for phase in SUFFIXES if (weight := self.typed(f"weight_{SUFFIXES[phase]}"))}
        weights = typed or dict.fromkeys(run, 1.0)
        if ref.section != COMBINED:
            summed = [phase for phase in weights if phase in run or MISSING_AS_ZERO not in slips]
            return _of(ref.metric, [self._amounts(phase, slips) for phase in summed])
        values = {phase: _of(ref.metric, [self._amounts(phase, slips)]) for phase in weights}
        if not sum(weights.values()) or (None in values.values() and MISSING_AS_ZERO not in slips):
            return None
        return sum(weight * (values[phase] or 0) for phase, weight in weights.items()) / sum(weights.values())


def _of(metric: str, phases: Collection[Amounts]) -> float | None:
    with suppress(KeyError, ZeroDivisionError):
        if metric not in RATIOS:
            return sum(amounts[metric] for amounts in phases)
        constant, above, below = RATIOS[metric]
        return constant * sum(amounts[above] for amounts in phases) / sum(amounts[below] for amounts in phases)
    return None
