"""Checks of meals that hold for both cooking tests."""

import re
from collections.abc import Sequence
from itertools import pairwise

from apps.engine.checks import side_by_side, tasks
from apps.engine.language.parsing import clock_seconds
from apps.engine.language.words import N_
from apps.engine.working.terms import Term
from apps.engine.working.worksheet import Worksheet

from ..boiling import same_conditions, water_checks
from . import meal
from .document import MealWorksheet, plain
from .metrics import COOKING

# Blanks that count as 0.
OPTIONAL_MASSES = ("kindling_g", meal.CHAR)
MOST_SPILLED_PCT = 20
LONGEST_INITIALS = 3
_WORD = re.compile(r"\b[^\W\d_]{3,}\b")
_NOT_A_NAME = re.compile(
    r"cook|chef|code|codigo|household|cuisini(er|ere)|menage|cociner[oa]|hogar|participante?|operat(or|eur)|operadora?"
)


def check_meal(sheet: MealWorksheet) -> None:
    if looks_like_a_name(sheet.value("cook") or ""):
        template = N_("This looks like a name. Reports can be made public, so type a code, such as C1.")
        sheet.warn("cook_named", "cook", template)
    typed_c = sheet.value("boiling_point_c") or sheet.general.value("boiling_point_c")
    water_checks.check_pressure(sheet, Term(typed_c), "pressure_kpa")
    sheet.expect(
        100 * Term(sheet.value("spilled_g")) / sheet.get(COOKING, "food_g"),
        0,
        MOST_SPILLED_PCT,
        "spillage_large",
        "spilled_g",
        N_("The spilled food is {value} % of all the food. Check it, and weigh it without its container."),
    )


def looks_like_a_name(cook: str) -> bool:
    """Initials, and letters that are joined to digits, are codes."""
    words = _WORD.findall(re.sub(r"\S*\d\S*", "", cook))
    return any(
        not (word.isupper() and len(word) <= LONGEST_INITIALS) and not _NOT_A_NAME.fullmatch(plain(word))
        for word in words
    )


def check_set(general: Worksheet, meals: Sequence[MealWorksheet]) -> None:
    """What a meal lacks is looked for in the whole set, so that a sheet in use stays quiet."""
    cooked = list(filter(meal.is_begun, meals))
    for sheet in meals:
        if sheet not in cooked:
            template = N_("This meal has no readings yet, so it adds nothing to the results. Enter its readings.")
            sheet.warn("replicate_empty", "start.time", template)
    if not all(sheet.general.part.dish_of(sheet.part) for sheet in cooked):
        general.warn("dish_not_stated", "dish", N_("No dish is named. The results hold only for what was cooked."))
    _check_overlaps(cooked)
    _check_blanks(cooked)
    for alike in tasks.by_task(cooked):
        minutes = [{"end.time": sheet.get(COOKING, "duration_min").value} for sheet in alike]
        side_by_side.check_minutes(alike, minutes)


def _check_overlaps(meals: Sequence[MealWorksheet]) -> None:
    runs = [
        (sheet.value("date"), clock_seconds(sheet.value("start.time")) / 60, minutes, sheet)
        for sheet in meals
        if sheet.value("date") and sheet.value("start.time") and (minutes := sheet.get(COOKING, "duration_min").value)
    ]
    for (day, begun, minutes, earlier), (date, start, _, sheet) in pairwise(sorted(runs, key=lambda run: run[:2])):
        if date == day and round(begun + minutes - start, 6) > 0:
            sheet.warn("replicates_overlap", "start.time", same_conditions.OVERLAP, n=earlier.number or 0)


def _check_blanks(meals: Sequence[MealWorksheet]) -> None:
    for path in OPTIONAL_MASSES:
        if 2 * sum(bool(sheet.value(path)) for sheet in meals) < len(meals):
            continue
        for sheet in meals:
            if sheet.has(meal.FUEL_END) and not sheet.has(path) and not side_by_side.is_reported(sheet, path):
                template = N_("This is blank and counts as 0, though other meals have it. Type 0 if there was none.")
                sheet.warn("blank_unlike_others", path, template)
