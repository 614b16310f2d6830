from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.accounts.form_parts import date_input
from apps.engine.protocol import SET_SECTION, Protocol, Ref

MAX_KEY = 100


class Period(NamedTuple):
    """Both days are in it. None leaves that end open."""

    first: date | None = None
    last: date | None = None


def _day(label: Any) -> forms.DateField:
    return forms.DateField(label=label, required=False, widget=date_input())


class TrendForm(forms.Form):
    metric = forms.CharField(label=_("Metric"), max_length=MAX_KEY, widget=forms.Select)
    each = forms.ChoiceField(
        label=_("Each point is"), choices=[("replicate", _("A replicate")), ("set", _("A test set's mean"))]
    )
    drafts = forms.ChoiceField(label=_("Drafts"), choices=[("no", _("Leave them out")), ("yes", _("Include them"))])
    since = _day(_("Show from"))
    until = _day(_("Show until"))
    baseline_since = _day(_("Baseline from"))
    baseline_until = _day(_("Baseline until"))

    def __init__(self, protocol: Protocol, data: Any, *, has_approved: bool) -> None:
        """Until a set is approved, drafts are all that there is to show."""
        usual = {"metric": str(protocol.headline[0]), "each": "replicate", "drafts": "no" if has_approved else "yes"}
        super().__init__({name: data.get(name) or usual.get(name, "") for name in self.base_fields})
        self.protocol = protocol

    def clean_metric(self) -> Ref:
        section, _dot, metric = self.cleaned_data["metric"].partition(".")
        with suppress(KeyError):
            self.protocol.metric(ref := Ref(section, metric))
            return ref
        raise forms.ValidationError(_("This protocol has no such metric. Choose one from the list."))

    def clean(self) -> None:
        for prefix in ("", "baseline_"):
            first, last = self._period(prefix)
            if first and last and last < first:
                self.add_error(f"{prefix}until", _("The period ends before it begins."))

    def _period(self, prefix: str) -> Period:
        return Period(self.cleaned_data.get(f"{prefix}since"), self.cleaned_data.get(f"{prefix}until"))

    @property
    def shown(self) -> Period:
        return self._period("")

    @property
    def baseline(self) -> Period | None:
        return period if any(period := self._period("baseline_")) else None

    @property
    def by_set(self) -> bool:
        return self.cleaned_data["each"] == "set" or self.cleaned_data["metric"].section == SET_SECTION

    def offer(self, sections: Iterable[str], names: dict[str, str]) -> None:
        """The metrics of these sections, of the headline figures' and of the one that is chosen."""
        refs = [*self.protocol.headline, *filter(None, [self.cleaned_data.get("metric")])]
        self.fields["metric"].widget.choices = [
            (
                section.named(names).title,
                [
                    (str(Ref(section.key, m.key)), f"{m.title} ({m.unit})" if m.unit else m.title)
                    for m in section.metrics
                ],
            )
            for section in self.protocol.sections_among([*sections, *(ref.section for ref in refs)])
        ]

    def main_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("metric", "each", "drafts")]

    def period_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("baseline_since", "baseline_until", "since", "until")]

    def has_period(self) -> bool:
        return any(field.data for field in self.period_fields())
