"""A protocol's layout and a sheet's cells, made ready for the screen or for paper."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.utils.html import format_html, format_html_join

from apps.engine.language.parsing import number_text
from apps.engine.language.words import N_, brief, one_reader, tr
from apps.engine.protocol import Protocol, Ref
from apps.engine.readings import cells, edits
from apps.engine.readings.cells import Cell
from apps.engine.readings.fields import Part
from apps.engine.readings.layout import Block, Fields, Grid, Items
from apps.engine.working.metrics import Metric

# A tablet's decimal keypad may have no minus sign, so a reading that can lie below this gets the whole keyboard.
LOWEST_ON_KEYPAD = -5
OTHER_READINGS = N_("Other readings")


class Input(NamedTuple):
    cell: Cell
    label: str
    text: str
    problem: str
    locked: bool
    logged: bool
    in_grid: bool = False
    has_stamp: bool = False

    @property
    def unit(self) -> str:
        return self.cell.spec.unit

    @property
    def is_choice(self) -> bool:
        return self.cell.spec.kind in ("choice", "flag")

    @property
    def is_note(self) -> bool:
        return self.cell.spec.kind == "note"

    @property
    def choices(self) -> list[tuple[str, str]]:
        return [(key, tr(label)) for key, label in self.cell.choices.items()]

    @property
    def shown(self) -> str:
        return dict(self.choices).get(self.text, self.text)

    @property
    def options(self) -> list[tuple[str, str, bool]]:
        """The choices, each with whether it is the chosen one."""
        return [(key, label, key == self.text) for key, label in self.choices]

    @property
    def attributes(self) -> str:
        """Those of its control, as HTML. One that is True stands without a value, and one that is False is left out."""
        written = [
            (name if value is True else format_html('{}="{}"', name, value),)
            for name, value in {"name": self.cell.path, **self._attributes()}.items()
            if value is not False
        ]
        return format_html_join(" ", "{}", written)

    def _attributes(self) -> dict[str, str | bool]:
        """In a grid no label stands beside a control, so it carries its own."""
        if self.is_choice:
            return {"aria-label": self.in_grid and self.cell.full_label, "disabled": self.locked}
        if self.is_note:
            return {"rows": "2", "maxlength": "5000", "readonly": self.locked}
        spec = self.cell.spec
        fits_keypad = spec.possible is not None and spec.possible[0] >= LOWEST_ON_KEYPAD
        return {
            "value": self.text,
            "maxlength": "200",
            "data-kind": spec.kind,
            # A date picker could not show a text that is no date.
            "type": spec.kind == "date" and not self.problem and "date",
            "inputmode": spec.kind == "number" and fits_keypad and "decimal",
            "placeholder": spec.kind == "clock" and "hh:mm",
            "aria-label": self.in_grid and self.cell.full_label + (f" ({spec.unit})" if spec.unit else ""),
            "readonly": self.locked,
            "class": self.logged and "logged",
            "title": self.logged and tr("From a logger file"),
            "aria-invalid": bool(self.problem) and "true",
        }

    def with_stamp(self) -> "Input":
        """With a button that enters the present time, if it is a time that can be changed."""
        return self._replace(has_stamp=self.cell.spec.kind == "clock" and not self.locked)


class PanelView(NamedTuple):
    title: str
    columns: Sequence[tuple[str, Sequence[Input | None]]]
    shows: Sequence[tuple[str, Metric]]

    @property
    def has_column_titles(self) -> bool:
        return bool(self.columns[0][0])

    @property
    def inputs(self) -> list[Input]:
        return [each for _, inputs in self.columns for each in inputs if each]


class BlockView(NamedTuple):
    title: str
    note: str
    folded: bool
    is_open: bool
    inputs: Sequence[Input]
    rows: Sequence[tuple[str, str]] = ()
    panels: Sequence[PanelView] = ()
    items: Items | None = None

    @property
    def known_names(self) -> list[str]:
        return sorted(map(tr, self.items.guesses.values)) if self.items and self.items.guesses else []

    @property
    def items_plan(self) -> str:
        """What static/js/items.js needs to know, as JSON. A name is known in English and in the reader's language."""
        assert self.items
        plan: dict[str, Any] = {"key": self.items.key, "grows": self.items.grows, "namedBy": self.items.named_by}
        plan["oftenAlike"] = self.items.often_alike
        if guesses := self.items.guesses:
            known = [(each, number_text(value)) for name, value in guesses.values.items() for each in (name, tr(name))]
            plan |= {"guessed": guesses.of, "known": known}
        return json.dumps(plan)

    def in_rows(self, *, blank: bool = False) -> "BlockView":
        """As it is printed: a list of items has a row for each. A `blank` one has only as many as paper needs."""
        if not self.items:
            return self
        items = self.panels[: self.items.on_paper] if blank else self.panels
        panels = [
            PanelView(f"{label} ({unit})" if unit else label, [("", [item.columns[0][1][at] for item in items])], ())
            for at, (label, unit) in enumerate(self.rows)
        ]
        return self._replace(rows=[(item.title, "") for item in items], panels=panels, items=None)

    @property
    def has_logged(self) -> bool:
        return any(each.logged for each in self.inputs)

    @property
    def briefly_labelled(self) -> list[Input]:
        """For paper: where the cells are all of one group, the block's title stands for its name."""
        groups = {each.cell.full_label.removesuffix(each.cell.label) for each in self.inputs}
        is_one_group = len(groups) == 1 and self.title != tr(OTHER_READINGS)
        return [each._replace(label=each.cell.label) if is_one_group else each for each in self.inputs]

    @property
    def with_problems(self) -> list[Input]:
        return [each for each in self.inputs if each.problem]

    @property
    def grid_classes(self) -> str:
        """Up to three panels can share one column of labels: see static/css/sheet.css."""
        wanted = {"grid": True, "three": len(self.panels) <= 3, "paired": len(self.panels[0].columns) > 1}
        return " ".join(name for name, is_wanted in wanted.items() if is_wanted)

    @property
    def paper_tables(self) -> list[tuple[Sequence[PanelView], list[tuple[tuple[str, str], list[Input | None]]]]]:
        """The grid row by row, a few panels at a time."""
        if self.items:
            return self.in_rows(blank=True).paper_tables
        tables = []
        step = 3 if len(self.panels[0].columns) > 1 else 5
        for first in range(0, len(self.panels), step):
            panels = self.panels[first : first + step]
            tables.append(
                (
                    panels,
                    [
                        (row, [inputs[index] for panel in panels for _, inputs in panel.columns])
                        for index, row in enumerate(self.rows)
                    ],
                )
            )
        return tables


@dataclass
class SheetView:
    """`stored` are the cells to show, of which `logged` came from logger files."""

    protocol: Protocol
    part: type[Part]
    stored: Mapping[str, Any]
    logged: Collection[str] = ()
    locked: bool = False
    problems: dict[str, str] = field(init=False)

    def __post_init__(self) -> None:
        self.problems = edits.problems(self.part, self.stored)

    def texts(self) -> dict[str, str]:
        """What each filled cell shows."""
        paths = {*self.stored, *self.stored.get(edits.UNREAD, {})}
        with one_reader():
            return {path: self._text(cell) for path in paths if (cell := cells.typed_cell(self.part, path))}

    def _text(self, cell: Cell) -> str:
        value = self.stored.get(cell.path)
        return (
            brief(value) if cell.path in self.logged and isinstance(value, float) else edits.text_at(cell, self.stored)
        )

    def input(self, path: str, *, alone: bool = True) -> Input:
        """Outside a grid, a cell needs its full label."""
        cell, logged = cells.cell(self.part, path), path in self.logged
        return Input(
            cell,
            cell.full_label if alone else cell.label,
            self._text(cell),
            self.problems.get(path, ""),
            self.locked or logged,
            logged,
        )

    def shows(self, refs: Sequence[str]) -> list[tuple[str, Metric]]:
        return [(ref, self.protocol.metric(Ref(*ref.split(".")))) for ref in refs]

    def blocks(self, layout: Sequence[Block], *, others: bool = True) -> list[BlockView]:
        """With `others`, a last block holds any reading that the layout leaves out, so that none acts unseen."""
        placed = {path for block in layout for path in block.paths}
        rest = (
            [path for path in self.texts() if path not in placed and not cells.cell(self.part, path).spec.judgement]
            if others
            else []
        )
        extra = (
            [
                Fields(
                    OTHER_READINGS,
                    cells.in_order(self.part, rest),
                    folded=all(path in self.logged for path in rest),
                )
            ]
            if rest
            else []
        )
        return [self.block(block) for block in (*layout, *extra)]

    def block(self, block: Block) -> BlockView:
        inputs = {path: self.input(path, alone=isinstance(block, Fields)) for path in block.paths}
        view = BlockView(
            tr(block.title),
            tr(block.note),
            block.folded,
            any(each.text and not each.logged for each in inputs.values()),
            list(inputs.values()),
        )
        if not isinstance(block, Grid):
            return view
        rows = [
            (tr(block.rows[index]) if block.rows else inputs[path].label, inputs[path].cell.spec.unit)
            for index, path in enumerate(block.row_paths())
        ]
        if block.items:  # each of its cells stands under its own label
            for panel in block.panels:
                for (label, _), path in zip(rows, panel.columns[0].paths, strict=True):
                    inputs[str(path)] = inputs[str(path)]._replace(label=label)
        panels = [
            PanelView(
                tr(panel.title, n=panel.number),
                [
                    (tr(column.title), [inputs[path]._replace(in_grid=True) if path else None for path in column.paths])
                    for column in panel.columns
                ],
                self.shows(panel.shows),
            )
            for panel in block.panels
        ]
        return view._replace(rows=rows, panels=panels, items=block.items)
