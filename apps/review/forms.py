import math
from collections.abc import Sequence
from typing import Any

from django import forms
from django.conf import settings
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from apps.accounts.form_parts import NumberField, plain_text
from apps.accounts.guard import Guarded
from apps.accounts.models import Role, User
from apps.accounts.services import hold_lab
from apps.engine.protocol import Protocol, Ref
from apps.engine.readings.fields import MAX_NOTE, clean_text
from apps.engine.working.statistics import replicates_needed
from apps.reports.departures import Shown
from apps.reports.stoves.tier_plot import axis_title, usual_axes
from apps.testsets.forms import SearchForm

from . import sharing
from .kinds import Reviewed
from .models import Issued, Report, Status

MAX_COMPARED = 12
LEVELS = [(90, "90 %"), (95, "95 %"), (99, "99 %")]


class ReasonForm(forms.Form):
    reason = forms.CharField(required=False, max_length=MAX_NOTE, validators=[plain_text])


class ApprovalForm(Guarded):
    """It is written under the set's lock by `departures.explain`, and only at the `revision` that was seen."""

    revision = forms.IntegerField(widget=forms.HiddenInput)
    # `approval.seal` of the lab, the customer and all else that is printed, as the page showed them.
    seal = forms.CharField(widget=forms.HiddenInput, required=False)
    language = forms.ChoiceField(label=_("Language of the report"), choices=settings.LANGUAGES)

    def __init__(
        self,
        *args: Any,
        departures: Sequence[Shown] = (),
        reviewed: Reviewed = None,
        approver: User | None = None,
        **options: Any,
    ) -> None:
        """Each kind of departure gets a field for its reason. Where there are several, one sentence may serve all."""
        super().__init__(*args, **options)
        self.codes = [departure.code for departure in departures]
        for departure in departures:
            self.fields[f"reason_{departure.code}"] = _reason_field(
                _("Reason for: %(departure)s") % {"departure": departure},
                initial=departure.reason,
            )
        if len(departures) > 1:
            self.fields["reason"] = _reason_field(_("One reason for all that are left blank above"))
        if approver and not approver.function:
            self.fields["function"] = forms.CharField(
                label=_("Your function"),
                required=False,
                max_length=User._meta.get_field("function").max_length,
                validators=[plain_text],
                help_text=_("Such as Head of laboratory. It is printed beside your name, and kept for later reports."),
            )
        self.order_fields([name for name in self.fields if name != "language"])
        if earlier := reviewed and sharing.withdrawn_but_shared(reviewed):
            readers = sharing.readers_of(earlier)
            self.fields["share_as_before"] = forms.BooleanField(
                label=_("Share it as the withdrawn report was: %(readers)s") % {"readers": ", ".join(readers)},
                required=False,
                initial=True,
            )
        if reader := reviewed and sharing.customers_reader(reviewed):
            self.fields["share_with_customer"] = forms.BooleanField(
                label=_("Share it with the customer's partner account: %(name)s (%(username)s)")
                % {"name": reader.name, "username": reader.username},
                required=False,
            )

    def merged_fields(self) -> list[str]:
        return [f"reason_{code}" for code in self.codes]

    def reasons(self) -> dict[str, str]:
        given = self.cleaned_data
        return {code: clean_text(given[f"reason_{code}"] or given.get("reason", "")) or "" for code in self.codes}


def _reason_field(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(
        label=label,
        required=False,
        max_length=MAX_NOTE,
        validators=[plain_text],
        widget=forms.Textarea(attrs={"rows": 2}),
        **options,
    )


class SharingForm(Guarded):
    partners = forms.ModelMultipleChoiceField(
        User.objects.none(), label=_("Share with these partners"), required=False, widget=forms.CheckboxSelectMultiple
    )
    public = forms.BooleanField(label=_("Public: anyone may read it"), required=False)

    def __init__(self, report: Issued, data: Any = None) -> None:
        super().__init__(data, initial=self._stored(report))
        self.report = report
        self.fields["partners"].queryset = report.lab.members.filter(role=Role.PARTNER)  # type: ignore[attr-defined]

    @staticmethod
    def _stored(report: Issued) -> dict[str, Any]:
        return {"public": report.public, "partners": list(report.partners.filter(role=Role.PARTNER))}

    def hold(self) -> None:
        hold_lab(self.report.lab)
        self.report.refresh_from_db(fields=["public"])
        self.initial = self._stored(self.report)


class ReportSearchForm(SearchForm):
    status = forms.ChoiceField(label=_("Status"), required=False, choices=[("", _("All")), *Status.choices])

    def reports(self, rows: QuerySet[Report]) -> QuerySet[Report]:
        rows = self.narrowed(rows)
        return rows.filter(status=self.cleaned_data["status"]) if self.cleaned_data.get("status") else rows


class CompareForm(forms.Form):
    baseline: Any = forms.ModelChoiceField(None, error_messages={"required": _("Choose a baseline.")})
    other: Any = forms.ModelMultipleChoiceField(
        None, error_messages={"required": _("Choose at least one test set to compare with the baseline.")}
    )
    level = forms.TypedChoiceField(
        label=_("Confidence level"), choices=LEVELS, coerce=int, initial=95, required=False, empty_value=None
    )
    everything = forms.BooleanField(label=_("Show every metric"), required=False)

    def __init__(self, test_sets: QuerySet, data: Any) -> None:
        super().__init__(data)
        self.fields["baseline"].queryset = self.fields["other"].queryset = test_sets  # type: ignore[attr-defined]

    def clean(self) -> None:
        given = self.cleaned_data
        if self.errors:
            return
        given["other"] = [other for other in given["other"].order_by("code") if other != given["baseline"]]
        if not 1 <= len(given["other"]) <= MAX_COMPARED:
            raise forms.ValidationError(
                _("Choose from 1 to %(limit)s test sets besides the baseline.") % {"limit": MAX_COMPARED}
            )
        if any(other.protocol != given["baseline"].protocol for other in given["other"]):
            raise forms.ValidationError(_("Test sets of different protocols cannot be compared."))


class PlannerForm(forms.Form):
    cov_pct = NumberField(label=_("Expected CoV (%)"), min_value=0.1, max_value=500, initial=15.0)
    difference_pct = NumberField(label=_("Difference to detect (%)"), min_value=0.1, max_value=1000, initial=25.0)
    level = forms.TypedChoiceField(label=_("Confidence level"), choices=LEVELS, coerce=int, initial=95)
    power = forms.TypedChoiceField(
        label=_("Chance of detecting it"), choices=[(80, "80 %"), *LEVELS], coerce=int, initial=90
    )
    sides = forms.TypedChoiceField(
        label=_("Question"),
        choices=[(2, _("Do the stoves differ? (two-sided)")), (1, _("Is this stove better? (one-sided)"))],
        coerce=int,
        initial=2,
    )

    def needed(self) -> tuple[int, float]:
        given = self.cleaned_data
        exact = replicates_needed(
            cov_pct=given["cov_pct"],
            difference_pct=given["difference_pct"],
            alpha=1 - given["level"] / 100,
            power=given["power"] / 100,
            sides=given["sides"],
        )
        return math.ceil(exact), exact


class ScatterForm(forms.Form):
    x = forms.ChoiceField(label=_("Across"))
    y = forms.ChoiceField(label=_("Up"))

    def __init__(self, protocol: Protocol, data: Any, *, headline_only: bool = False) -> None:
        """A metric that is not on offer, such as another protocol's, gives way to the usual one."""
        sections = [section.numbered(1) if section.repeats else section for section in protocol.sections]
        every = (Ref(section.key, metric.key) for section in sections for metric in section.metrics)
        self.refs = {str(ref): ref for ref in (protocol.headline if headline_only else every)}
        self.axes = [
            self.refs.get(data.get(axis), usual) for axis, usual in zip("xy", usual_axes(protocol), strict=True)
        ]
        super().__init__(dict(zip("xy", map(str, self.axes), strict=True)))
        groups: dict[str, list[tuple[str, str]]] = {}
        for key, ref in self.refs.items():
            label = axis_title(protocol.metric(ref))
            groups.setdefault(protocol.section(ref.section).title, []).append((key, label))
        for field in self.fields.values():
            field.choices = groups  # type: ignore[attr-defined]
