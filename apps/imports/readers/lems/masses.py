"""Masses, which LEMS heads kg, though testers sometimes type grams."""

from apps.engine.language.words import tr

from .draft import Draft
from .tables import listed

# No cookstove's test reaches these, in kg: a larger figure is in grams.
FULL_POT_KG, DRY_POT_KG = 300, 100
FUEL_FED_KG, OTHER_FUEL_FED_KG, CHAR_MADE_KG = 30, 10, 3
# Beside a weighing in grams, a fraction below this is still in kg.
_SMALL = 10

Pair = tuple[str, str]


def pair(stem: str, suffix: str) -> Pair:
    """The names of the weighings at a phase's start and end."""
    return f"initial_{stem}_{suffix}", f"final_{stem}_{suffix}"


def is_weighed(draft: Draft, names: Pair) -> bool:
    """LEMS's forms hold 0 for what was not used."""
    return any(draft.inputs.text(name) and draft.inputs.number_if_any(name) != 0 for name in names)


def gain(draft: Draft, names: Pair) -> float:
    start, end = (draft.inputs.number_if_any(name) or 0 for name in names)
    return end - start


def put_one(draft: Draft, path: str, name: str, *, most_kg: float) -> None:
    _put(draft, path, name, in_grams=(draft.inputs.number_if_any(name) or 0) > most_kg)


def put_pair(draft: Draft, phase: str, cell: str, names: Pair, *, most_change_kg: float) -> None:
    """Told by the change, since fuel may be weighed with a heavy stove or cylinder."""
    values = [draft.inputs.number_if_any(name) for name in names]
    whole = all(value is None or value % 1 == 0 for value in values)
    change = max(value or 0 for value in values) if None in values else abs(gain(draft, names))
    follows = whole and (
        (cell != "fuel_g" and bool(draft.in_grams)) or max(value or 0 for value in values) > FULL_POT_KG
    )
    in_grams = change > most_change_kg or follows
    for moment, name, value in zip(("start", "end"), names, values, strict=True):
        small = not value or (value < _SMALL and value % 1 != 0)
        _put(draft, f"{phase}.{moment}.{cell}", name, in_grams=in_grams and not small)


def _put(draft: Draft, path: str, name: str, *, in_grams: bool) -> None:
    headed_grams = draft.inputs.unit(name) == "g"
    if in_grams and not headed_grams:
        draft.in_grams[name] = path
    draft.replicate.number(path, draft.inputs, name, times=1 if in_grams or headed_grams else 1000)


def note_grams(draft: Draft) -> None:
    if names := list(draft.in_grams):
        draft.notes.append(
            tr(
                "These masses are headed kg, but only grams are plausible, so they are read as grams: {names}.",
                names=listed(names),
            )
        )
