from typing import Any

from django import forms
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.accounts.form_parts import date_input, plain_text
from apps.accounts.guard import Guarded
from apps.accounts.models import User
from apps.catalog.models import Customer, Fuel, Instrument, Stove
from apps.engine.language.words import tr
from apps.engine.readings.fields import MAX_LINE
from apps.protocols.registry import DEFAULT, PROTOCOLS

from . import catalog_fuels
from .models import PROTOCOL_CHOICES, State, TestSet
from .services import lock, with_words

DELETED = "deleted"


class CatalogChoiceForm(forms.Form):
    stove = forms.ModelChoiceField(Stove.objects.none(), label=_("Stove"), required=False)
    fuel = forms.ModelChoiceField(Fuel.objects.none(), label=_("Fuel"), required=False)

    def __init__(self, user: User, *args: Any, test_set: TestSet | None = None, **options: Any) -> None:
        """With a test set, it also offers the further fuels of its protocol."""
        super().__init__(*args, **options)
        for group, spec in catalog_fuels.groups(test_set.method).items() if test_set else ():
            if test_set and group not in self.fields:
                name = test_set.cells.get(f"{group}.name")
                self.fields[group] = forms.ModelChoiceField(
                    Fuel.objects.visible_to(user),
                    label=tr(spec.label),
                    required=False,
                    help_text=format_html("{}: {}", _("In use"), name) if name else "",
                )
        for name, model in (("stove", Stove), ("fuel", Fuel)):
            self.fields[name].queryset = model.objects.visible_to(user)  # type: ignore[attr-defined]


def _customer_field(user: User) -> forms.ModelChoiceField:
    return forms.ModelChoiceField(Customer.objects.visible_to(user), label=_("Customer"), required=False)


class CustomerChoiceForm(Guarded):
    def __init__(self, user: User, data: Any, *, test_set: TestSet) -> None:
        super().__init__(data, initial={"customer": test_set.customer_id})
        self.fields["customer"] = _customer_field(user)
        self.test_set = test_set

    def hold(self) -> None:
        self.initial = {"customer": lock(self.test_set).customer_id}


class NewTestSetForm(CatalogChoiceForm, Guarded):
    makes = TestSet

    protocol = forms.ChoiceField(label=_("Protocol"), choices=PROTOCOL_CHOICES, initial=DEFAULT.key)
    code = forms.CharField(label=_("Test number or code"), max_length=MAX_LINE, validators=[plain_text])
    start_date = forms.DateField(label=_("First day of testing"), required=False, widget=date_input())
    new_stove = forms.CharField(
        label=_("Or the name of a new stove"), max_length=MAX_LINE, required=False, validators=[plain_text]
    )

    field_order = ["protocol", "code", "start_date", "stove", "new_stove", "fuel"]

    def __init__(self, user: User, *args: Any, **options: Any) -> None:
        super().__init__(user, *args, **options)
        self.fields["customer"] = _customer_field(user)
        self.fields["protocol"].help_text = render_to_string(
            "testsets/purposes.html", {"protocols": PROTOCOLS.values()}
        )

    def clean(self) -> None:
        if self.cleaned_data.get("stove") and self.cleaned_data.get("new_stove"):
            self.add_error("new_stove", _("Choose a stove or name a new one, but not both."))


class InstrumentsForm(Guarded):
    instruments = forms.ModelMultipleChoiceField(
        Instrument.objects.none(), label=_("Instruments used"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, user: User, *args: Any, test_set: TestSet | None = None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["instruments"].queryset = Instrument.objects.visible_to(user)  # type: ignore[attr-defined]
        self.test_set = test_set
        if test_set:
            self.initial = {"instruments": list(test_set.instruments.all())}

    def hold(self) -> None:
        assert self.test_set
        self.initial = {"instruments": list(lock(self.test_set).instruments.all())}


class SearchForm(forms.Form):
    q = forms.CharField(label=_("Search"), required=False, max_length=MAX_LINE, widget=forms.SearchInput)
    protocol = forms.ChoiceField(label=_("Protocol"), required=False, choices=[("", _("All")), *PROTOCOL_CHOICES])

    def narrowed(self, rows: QuerySet) -> QuerySet:
        """A choice that is not valid narrows nothing, and is shown as an error."""
        self.is_valid()
        rows = with_words(rows, self.cleaned_data.get("q", ""))
        return rows.filter(protocol=self.cleaned_data["protocol"]) if self.cleaned_data.get("protocol") else rows


class TestSetSearchForm(SearchForm):
    state = forms.ChoiceField(
        label=_("Status"), required=False, choices=[("", _("All")), *State.choices, (DELETED, _("Deleted"))]
    )

    def test_sets(self, user: User) -> QuerySet[TestSet]:
        self.is_valid()
        state = self.cleaned_data.get("state")
        rows = self.narrowed(TestSet.objects.visible_to(user, deleted=state == DELETED))
        return rows.filter(state=state) if state and state != DELETED else rows
