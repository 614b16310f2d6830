"""Filtering and sorting a list of test sets or reports, and the rows that are ticked in it."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import F, QuerySet
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.accounts.paging import BlanksLast
from apps.engine.language.words import tr
from apps.protocols.registry import PROTOCOLS
from apps.reports.glance import scale_name

from .forms import SearchForm, TestSetSearchForm
from .models import PROTOCOL_CHOICES, tier_word

MAX_SIDE_BY_SIDE = 6
# More ticks than a page can give are not looked up.
MAX_TICKS = 250
# The columns that any list sorts by, each with its blank.
_COLUMNS = {"date": ("test_date", None), "stove": ("stove_text", "")}


class ListForm(SearchForm):
    """Tiers are offered once a protocol is chosen, under the names that the API's filters have.

    A filter or an order that is left over from another protocol is dropped, and the form shows that.
    """

    sort = forms.ChoiceField(label=gettext_lazy("Order"), required=False)

    def __init__(self, data: QueryDict) -> None:
        super().__init__(data.copy())
        self.method = PROTOCOLS.get(data.get("protocol", ""))
        self.fields["protocol"].widget.attrs["data-submits"] = True
        self.tier_keys: dict[str, str] = {}
        if self.method and (rating := self.method.rating):
            choices = [("", _("Any")), *((tier, f"≥ {tier}") for tier in range(1, self.method.top_tier + 1))]
            for indicator in rating.indicators:
                name = f"{rating.prefix}{indicator.key}_tier_min"
                self.tier_keys[name] = rating.prefix + indicator.key
                self.fields[name] = forms.ChoiceField(label=tr(indicator.label), required=False, choices=choices)
        orders = dict(self.orders())
        self.fields["sort"].choices = orders  # type: ignore[attr-defined]
        if data.get("sort") not in orders:
            self.data["sort"] = ""  # type: ignore[index]
        self.is_valid()

    def orders(self) -> Iterator[tuple[str, str]]:
        """Each one's name, with a minus if it falls, and its label."""
        yield "-date", _("Test date, newest first")
        yield "date", _("Test date, oldest first")
        yield "stove", _("Stove, A to Z")
        yield "-stove", _("Stove, Z to A")

    def require_protocol(self) -> None:
        """For a page that cannot mix them."""
        self.fields["protocol"].choices = PROTOCOL_CHOICES  # type: ignore[attr-defined]

    @property
    def sorted_by(self) -> str:
        return str(self.cleaned_data["sort"]).removeprefix("-")

    @property
    def sign(self) -> str:
        return "-" if self.cleaned_data["sort"].startswith("-") else ""

    @property
    def scale(self) -> str:
        return scale_name(self.method) if self.method else ""

    @property
    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in (*self.tier_keys, "sort")]

    @property
    def tier_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.tier_keys]

    @property
    def asks_tiers(self) -> bool:
        return any(field.data for field in self.tier_fields)

    @property
    def narrows(self) -> bool:
        return any(value for name, value in self.cleaned_data.items() if name != "sort")

    def narrowed(self, rows: QuerySet) -> QuerySet:
        rows = super().narrowed(rows)
        for name, key in self.tier_keys.items():
            if tier := self.cleaned_data.get(name):
                rows = rows.filter(tier_text__contains=tier_word(key, int(tier), or_better=True))
        return rows

    def ordered(self, rows: QuerySet) -> QuerySet | BlanksLast:
        """Unless an order is chosen, that of `rows` stands."""
        if not self.sorted_by:
            return rows
        column, blank = _COLUMNS[self.sorted_by]
        is_blank = {column: blank}
        order = (self.sign + name for name in (column, "created_at", "pk"))
        return BlanksLast(rows.exclude(**is_blank).order_by(*order), rows.filter(**is_blank))


class SetListForm(ListForm, TestSetSearchForm):
    def orders(self) -> Iterator[tuple[str, str]]:
        yield "", _("Last changed first")
        yield from super().orders()


def tickable(rows: QuerySet, column: str = "pk") -> QuerySet:
    """Each row gets a `pick`, by which an address names it."""
    return rows.annotate(pick=F(column))


def asked_for(data: QueryDict) -> list[str]:
    return list(dict.fromkeys(data.getlist("pick")))


def picked(data: QueryDict, rows: QuerySet) -> list[Any]:
    """Those of these tickable rows that the address names, in its order."""
    field, wanted = rows.query.annotations["pick"].output_field, []
    for text in asked_for(data)[:MAX_TICKS]:
        if re.fullmatch(r"[\w-]{1,40}", text, re.ASCII):
            with suppress(ValidationError):
                wanted.append(field.to_python(text))
    found = {row.pick: row for row in rows.filter(pick__in=wanted)}
    return [found[pick] for pick in dict.fromkeys(wanted) if pick in found]


def ticks(data: QueryDict, rows: QuerySet, shown: Iterable[Any]) -> dict[str, Any]:
    """What is ticked stays so while the search or the page changes."""
    ticked, here = picked(data, rows), set(shown)
    return {
        "ticked": ticked,
        "ticked_elsewhere": [row for row in ticked if row not in here],
        "most_ticked": MAX_SIDE_BY_SIDE,
    }
