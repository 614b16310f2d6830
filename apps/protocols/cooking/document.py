"""The readings of the cooking tests, in which one replicate is one meal."""

from collections.abc import Hashable
from typing import ClassVar, Literal

from pydantic import Field

from apps.engine.checks.tasks import TaskDocument
from apps.engine.language.words import N_, searchable
from apps.engine.physics.gas import AIR_PRESSURE_KPA
from apps.engine.readings import causes
from apps.engine.readings import fields as f
from apps.engine.readings.document import IN_CELSIUS, IN_GRAMS, MAX_REPLICATES, Replicate
from apps.engine.readings.fields import Clock, Flag, Note, Number, Numbers, Part, Text
from apps.engine.working.worksheet import Worksheet

from ..boiling import document as boiling

MAX_POTS = 3
MAX_INGREDIENTS = 20
# From a deep freezer to oil that is about to catch fire.
FOOD_C = (-40, 400)
WBT_METHOD, CCT_METHOD = "wbt-4.2.3", "cct-2.0"
DRY_FUEL_METHODS = {
    WBT_METHOD: N_("By calorific values, as in the WBT 4.2.3"),
    CCT_METHOD: N_("By the fixed factors of the CCT 2.0, for wood"),
}


def plain(name: str | None) -> str:
    """The name of a dish or a food, however it was cased, accented or spaced."""
    return " ".join(searchable(name or "").split())


class Ingredient(Part):
    name: Text = f.text(N_("Name"))
    mass_g: Number = f.number(N_("Mass"), "g", "m_{s}", causes=causes.MASS)
    specific_heat_kj_kg_c: Number = f.number(
        N_("Specific heat"),
        "kJ/(kg·°C)",
        "Cp_{s}",
        possible=(0, 5),
        usual=(0.7, 4.3),
        hint=N_("Is it in joules or kilocalories? Type kJ/(kg·°C), in which water has 4.19."),
    )
    start_c: Number = f.number(
        N_("Temperature at the start"),
        "°C",
        "T_{s}i",
        possible=FOOD_C,
        usual=(-25, 105),
        hint=IN_CELSIUS,
        causes=causes.TEMPERATURE,
    )
    end_c: Number = f.number(
        N_("Final or highest temperature"), "°C", "T_{s}f", possible=FOOD_C, hint=IN_CELSIUS, causes=causes.TEMPERATURE
    )


class MealStart(Part):
    time: Clock = f.clock(N_("Time"))
    fuel_g: Number = f.like(boiling.Start, "fuel_g")


class MealEnd(Part):
    time: Clock = f.clock(N_("Time"))
    fuel_g: Number = f.like(boiling.End, "fuel_g")
    pot_g: Numbers = f.number(
        N_("Pot {n} with food"), "g", "P{n}_{s}", usual=(100, 500_000), hint=IN_GRAMS, most=MAX_POTS, causes=causes.MASS
    )
    char_g: Number = f.like(boiling.End, "char_g")


class Meal(Replicate):
    cook: Text = f.text(N_("Cook's code"))
    dish: Text = f.text(N_("Dish, if not the set's"))
    pressure_kpa: Number = f.number(
        N_("Atmospheric pressure"),
        "kPa",
        "P_atm",
        possible=AIR_PRESSURE_KPA,
        hint=N_("Is it in hPa or inHg? Type kPa."),
        causes=causes.PRESSURE,
    )
    boiling_point_c: Number = f.like(boiling.Document, "boiling_point_c")
    pot_dry_g: Numbers = f.like(boiling.Replicate, "pot_dry_g", most=MAX_POTS)
    char_container_g: Number = f.like(boiling.Replicate, "char_container_g")
    kindling_g: Number = f.number(N_("Kindling"), "g", "f_k", usual=(1, 50_000), hint=IN_GRAMS, causes=causes.MASS)
    ingredients: tuple[Ingredient, ...] = f.group(Ingredient, N_("Ingredient {n}"), "{n}", most=MAX_INGREDIENTS)
    start: MealStart = f.group(MealStart, N_("Start"), "i")
    end: MealEnd = f.group(MealEnd, N_("End"), "f")
    spilled_g: Number = f.number(
        N_("Food spilled and weighed"), "g", "m_sp", usual=(1, 50_000), hint=IN_GRAMS, causes=causes.MASS
    )
    duration_min: Number = f.like(boiling.Phase, "duration_min", symbol="Δt")


class CookingDocument(TaskDocument):
    planned: ClassVar[tuple[str, ...]] = ("ingredients",)

    dish: Text = f.text(N_("Dish"))
    recipe: Note = f.note(N_("Recipe"))
    pots: Note = f.note(N_("Description of the pots"))
    boiling_point_c: Number = f.like(boiling.Document, "boiling_point_c")
    replicates: tuple[Meal, ...] = Field(default=(), max_length=MAX_REPLICATES)

    @property
    def included(self) -> list[Meal]:
        return [meal for meal in self.replicates if not meal.excluded]

    def dish_of(self, meal: Meal) -> str | None:
        return meal.dish or self.dish


class UcetDocument(CookingDocument):
    controlled: ClassVar[bool] = False

    protocol: Literal["ucet"]

    def task_of(self, replicate: Meal) -> Hashable:
        """The same dish, with the same ingredients in the same rows."""
        return plain(self.dish_of(replicate)), *(plain(each.name) for each in replicate.ingredients)


class CctDocument(CookingDocument):
    protocol: Literal["cct"]
    done_when: Note = f.note(N_("The meal is done when"))
    done_defined: Flag = f.flag(N_("“Done” was defined before the first meal"))
    one_lot: Flag = f.flag(N_("The fuel and the food each came from one lot"))
    dry_fuel_method: Literal["wbt-4.2.3", "cct-2.0"] | None = f.choice(
        N_("Equivalent dry fuel (by calorific values if blank)"), DRY_FUEL_METHODS
    )


MealWorksheet = Worksheet[Meal, CookingDocument]
