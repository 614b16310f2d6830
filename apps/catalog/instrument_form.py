"""An instrument, with its standard uncertainties: typed, or worked out from a certificate."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.accounts.form_parts import NamedForm, NumberField, field_for
from apps.accounts.names import folded
from apps.engine.language.words import tr

from .models import Instrument
from .uncertainty import KINDS, label_of, possible

USUAL_K = 2.0
CERTIFICATE_FIELDS = ("expanded_kind", "expanded", "coverage_factor")


class InstrumentForm(NamedForm):
    together = [("expanded", kind) for kind in KINDS]

    expanded_kind = forms.ChoiceField(
        label=_("It applies to"), required=False, choices=lambda: [("", "–"), *((k, label_of(k)) for k in KINDS)]
    )
    expanded = NumberField(label=_("The certificate's ±, in that unit"), required=False, min_value=0)
    coverage_factor = NumberField(
        label=_("Its coverage factor, k"),
        required=False,
        initial=USUAL_K,
        min_value=1,
        max_value=15,
        help_text=_("Usually 2. For a plain tolerance or limit of error, type 1.73."),
    )

    class Meta:
        model = Instrument
        fields = ["name", "serial", "description"]
        formfield_callback = field_for

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for kind in KINDS:
            low, high = possible(kind)
            self.fields[kind] = NumberField(label=label_of(kind), required=False, min_value=low, max_value=high)
        self._show_stored()

    def _show_stored(self) -> None:
        self.initial = {**self.initial, **{kind: self.instance.uncertainty.get(kind) for kind in KINDS}}

    def hold(self) -> None:
        super().hold()
        self._show_stored()

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in (*KINDS, *CERTIFICATE_FIELDS)]

    def uncertainty_fields(self) -> list[forms.BoundField]:
        return [self[kind] for kind in KINDS]

    def certificate_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in CERTIFICATE_FIELDS]

    def namesakes(self, name: str) -> list[Instrument]:
        """A lab has several of one model, which their serial numbers tell apart."""
        serial = folded(self.cleaned_data.get("serial", ""))
        return [
            other
            for other in super().namesakes(name)
            if not (serial and other.serial) or folded(other.serial) == serial
        ]

    def clean(self) -> Any:
        if not any(name in self.errors for name in CERTIFICATE_FIELDS):
            self._take_certificate()
        for kind, cell in KINDS.items():
            value, usual = self.cleaned_data.get(kind), cell.spec.usual
            if value and usual and value != self.initial[kind] and not usual[0] <= value <= usual[1]:
                unusual = tr(
                    "{value} is outside the usual {low} to {high}.",
                    value=value,
                    low=float(usual[0]),
                    high=float(usual[1]),
                )
                self.remarks.append(f"{label_of(kind)}: {unusual} {tr(cell.spec.hint)}".strip())
        return super().clean()

    def _take_certificate(self) -> None:
        kind, expanded, k = (self.cleaned_data[name] for name in CERTIFICATE_FIELDS)
        if not kind and expanded is None:
            return
        if not kind or expanded is None or k is None:
            for name in CERTIFICATE_FIELDS:
                if self.cleaned_data[name] in ("", None):
                    self.add_error(name, _("To use a certificate's value, fill in all three of its fields."))
            return
        standard = float(f"{expanded / k:.4g}")
        if self.cleaned_data.get(kind) not in (None, self.initial[kind], standard):
            self.add_error(kind, _("This is given both here and from the certificate. Clear one of them."))
        elif standard > possible(kind)[1]:
            self.add_error("expanded", tr("{value} is not possible here.", value=expanded))
        else:
            self.cleaned_data[kind] = standard

    def row(self) -> Instrument:
        """A program that does not send a kind leaves it as it is."""
        row: Instrument = super().row()
        sent = {kind: value for kind in KINDS if (value := self.cleaned_data[kind]) is not None or kind in self.data}
        row.uncertainty = {kind: value for kind, value in (row.uncertainty | sent).items() if value is not None}
        return row
