"""Fields and choices that a study's forms share."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.accounts.audit import Refused
from apps.engine.protocol import Protocol, Ref
from apps.reports.uncertainty.statement import label_of
from apps.testsets.models import TestSet

from .models import Study

# How many test sets a list offers. Older ones are found by a search.
MOST_OFFERED = 300
_GROUPED = re.compile(r"[1-9]\d{0,2}([\s,.'’]\d{3})+")


class CountField(forms.IntegerField):
    """A count has no decimals, so 12,000 and 12.000 are both twelve thousand, in any language."""

    widget = forms.TextInput(attrs={"inputmode": "numeric", "autocomplete": "off"})

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and _GROUPED.fullmatch(value.strip()):
            value = re.sub(r"\D", "", value)
        elif isinstance(value, str) and value.strip() and not value.strip().isdecimal():
            raise forms.ValidationError(self.error_messages["invalid"])
        return super().to_python(value)


class SetField(forms.ModelChoiceField):
    """It takes any of its sets, but lists only the newest, and those that are to be `kept` in the list."""

    def label_from_instance(self, test_set: Any) -> str:
        parts = (str(test_set), test_set.stove_name, test_set.test_date, test_set.get_state_display())
        return " · ".join(str(part) for part in dict.fromkeys(parts) if part)

    def offer(self, rows: QuerySet[TestSet], *kept: Any, listed: QuerySet[TestSet] | None = None) -> None:
        self.queryset = rows
        brief = ("code", "stove_name", "test_date", "state")
        newest = (rows if listed is None else listed).only(*brief).order_by("-created_at")[:MOST_OFFERED]
        shown = dict.fromkeys([*rows.only(*brief).filter(pk__in=list(filter(None, kept))), *newest])
        self.widget.choices = [("", "–"), *((row.pk, self.label_from_instance(row)) for row in shown)]


def sets_for(study: Study) -> QuerySet[TestSet]:
    return TestSet.objects.filter(lab=study.lab_id, protocol=study.protocol, deleted=False)


def metric_name(protocol: Protocol, ref: Ref) -> str:
    """With its section where that tells it from another, and its unit."""
    every = [Ref(section.key, m.key) for section in protocol.sections if not section.repeats for m in section.metrics]
    label, unit = label_of(protocol, ref, every), protocol.metric(ref).unit
    return f"{label} ({unit})" if unit else label


def metric_choices(protocol: Protocol, refs: Iterable[Ref] | None = None) -> list[tuple[str, list[tuple[str, str]]]]:
    """By section. Without `refs`, those that any set of the protocol may have."""
    if refs is None:
        refs = (Ref(part.key, metric.key) for part in protocol.sections if not part.repeats for metric in part.metrics)
    sections: dict[str, list[tuple[str, str]]] = {}
    for ref in refs:
        metric = protocol.metric(ref)
        label = f"{metric.title} ({metric.unit})" if metric.unit else metric.title
        sections.setdefault(protocol.section(ref.section).title, []).append((str(ref), label))
    return list(sections.items())


def at_field(form: forms.BaseForm, name: str | None, rule: Callable[[], object]) -> None:
    """Show a service's refusal beside the field that it is about."""
    try:
        rule()
    except Refused as refusal:
        form.add_error(name, str(refusal))


def too_few(count: int) -> str:
    return _("This group has %(count)s stoves in the study, so its population is at least that.") % {"count": count}
