"""Pieces that every form is made of."""

import math
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.fields import BLANK_CHOICE_DASH
from django.forms.renderers import TemplatesSetting
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from apps.engine.language.errors import InputError
from apps.engine.language.parsing import number_text, parse_number
from apps.engine.language.words import localize
from apps.engine.readings.fields import clean_text

from . import names
from .guard.forms import Guarded, key_field  # noqa: F401  (released here)
from .models import Lab
from .services import hold_lab


class ShownField(forms.BoundField):
    """What forms/field.html asks of a field."""

    @property
    def is_checkbox(self) -> bool:
        return self.widget_type == "checkbox"

    @property
    def is_wide(self) -> bool:
        return self.widget_type == "textarea"

    @property
    def has_lost_files(self) -> bool:
        """A browser cannot be given back the files that it sent."""
        return bool(self.field.widget.needs_multipart_form and self.data)

    def as_widget(self, *args: Any, **options: Any) -> SafeString:
        """A list's blank choice is one dash, as on the sheets. Django has no setting for its nine hyphens."""
        return SafeString(
            super().as_widget(*args, **options).replace(f">{BLANK_CHOICE_DASH[0][1]}</option>", ">–</option>")
        )


class Renderer(TemplatesSetting):
    bound_field_class = ShownField
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class NumberField(forms.FloatField):
    """Takes numbers as people type them."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})

    def to_python(self, value: Any) -> Any:
        if not isinstance(value, str):
            return super().to_python(value)
        possible = (
            -math.inf if self.min_value is None else self.min_value,
            math.inf if self.max_value is None else self.max_value,
        )
        try:
            return (
                parse_number(value, possible=possible, point_expected=localize(".") == ".") if value.strip() else None
            )
        except InputError as error:
            raise forms.ValidationError(str(error)) from None

    def prepare_value(self, value: Any) -> Any:
        return number_text(value) if isinstance(value, float) else value


def plain_text(value: str) -> None:
    try:
        clean_text(value)
    except InputError as error:
        raise forms.ValidationError(str(error)) from None


def field_for(field: models.Field, **options: Any) -> Any:
    """For `Meta.formfield_callback`."""
    if isinstance(field, models.FloatField):
        for validator in field.validators:
            if isinstance(validator, MinValueValidator | MaxValueValidator):
                options["min_value" if isinstance(validator, MinValueValidator) else "max_value"] = (
                    validator.limit_value
                )
        return field.formfield(form_class=NumberField, **options)
    if isinstance(field, models.DateField):
        options.setdefault("widget", date_input())
    if isinstance(field, models.TextField):
        options.setdefault("widget", forms.Textarea(attrs={"rows": 3}))
    made = field.formfield(**options)
    if isinstance(made, forms.CharField):
        made.validators.append(plain_text)
    return made


def date_input() -> forms.DateInput:
    return forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")


class RowForm(Guarded, forms.ModelForm):
    def row(self) -> Any:
        row = self.save(commit=False)
        if row._state.adding and self.cleaned_data["key"]:
            row.pk = self.row_id or self.cleaned_data["key"]
        return row


class NamedForm(RowForm):
    """Given its `lab`, it makes no namesake in silence. Another spelling of a known name is likely a slip, so it asks."""

    def __init__(self, *args: Any, lab: Lab | None = None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.lab = lab

    def hold(self) -> None:
        if self.makes and self.lab:
            hold_lab(self.lab)
        super().hold()

    def namesakes(self, name: str) -> list[Any]:
        others = type(self.instance)._default_manager.filter(lab=self.lab).exclude(pk=self.instance.pk)
        return list(names.namesakes(others, name))

    def clean(self) -> Any:
        name = self.cleaned_data.get("name")
        if self.lab and name and name != self.initial.get("name") and (alike := self.namesakes(name)):
            known = _("“%(name)s” is already here.") % {"name": alike[0]}
            if any(other.name == name for other in alike):
                self.remarks.append(known + " " + _("There are now two of that name."))
            else:
                self._ask(known)
        return super().clean()

    def _ask(self, known: str) -> None:
        self.fields["another"] = forms.BooleanField(label=_("This is another one: keep both"), required=False)
        self.order_fields(["name", "another"])
        if not self["another"].data:
            self.add_error("name", known + " " + _("Use that one, or tick the box to keep both."))


class ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class ManyFilesField(forms.FileField):
    widget = ManyFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [file for item in data or [None] if (file := clean_one(item, initial))]
