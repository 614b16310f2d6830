"""A study's settings and its groups."""

from functools import partial
from typing import Any

from django import forms
from django.db.models import Count, Q
from django.utils.translation import gettext_lazy as _

from apps.accounts.form_parts import NumberField, RowForm, field_for, plain_text
from apps.accounts.guard import Guarded
from apps.accounts.models import User
from apps.accounts.names import folded
from apps.catalog.models import Customer, Fuel, Stove
from apps.protocols.registry import DEFAULT
from apps.review import listing
from apps.review.models import Report
from apps.sampling.checks import FRACTION_PCT
from apps.sampling.document import MAX_POPULATION
from apps.sampling.saving import by_efficiency
from apps.testsets.models import PROTOCOL_CHOICES

from . import services
from .form_parts import CountField, SetField, at_field, metric_choices, metric_name, sets_for, too_few
from .models import Group, Study

SUBJECT = ("title", "stove", "fuel", "customer", "selection", "made_up")
TARGET = ("metric", "confidence_pct", "precision_pct")
BASELINE = ("baseline_figure", "baseline_set", "baseline_fuel", "baseline_fuel_unit")


class ProtocolForm(forms.Form):
    """Asked first, since the metrics and the baselines to choose from are the protocol's."""

    protocol = forms.ChoiceField(
        label=_("Protocol"), choices=PROTOCOL_CHOICES, initial=DEFAULT.key, widget=forms.RadioSelect
    )


class StudyForm(RowForm):
    """Its `instance` has its lab and its protocol, even if it is new."""

    together = (BASELINE[:2], BASELINE[2:])

    metric = forms.ChoiceField(label=_("Main metric"))
    baseline_set = SetField(None, label=_("Or an approved baseline test set"), required=False)

    class Meta:
        model = Study
        formfield_callback = field_for
        fields = (*SUBJECT, *TARGET, *BASELINE)
        help_texts = {
            "precision_pct": _("The most that half the interval may be, as a share of the mean."),
            "baseline_fuel": _("Optional. It turns the share of fuel saved into an amount."),
            "baseline_fuel_unit": _("Such as kg a day for each household."),
        }

    def __init__(self, user: User, data: Any, *, instance: Study) -> None:
        super().__init__(data, instance=instance)
        fields: dict[str, Any] = self.fields
        for name, model in (("stove", Stove), ("fuel", Fuel), ("customer", Customer)):
            fields[name].queryset = model.objects.visible_to(user)
        protocol = instance.method
        fields["metric"].choices = metric_choices(protocol)
        if protocol.main_figure is None:
            for name in BASELINE:
                del fields[name]
            return
        fields["baseline_figure"].label = _("Baseline: %(metric)s") % {
            "metric": metric_name(protocol, protocol.main_figure)
        }
        approved = Q(pk__in=listing.current(Report.objects.visible_to(user)).values("test_set"))
        rows = sets_for(instance).exclude(pk__in=instance.stoves.filter(left_out="").values("test_set"))
        fields["baseline_set"].offer(rows.filter(approved | Q(pk=instance.baseline_set_id)), instance.baseline_set_id)

    def parts(self) -> list[tuple[Any, list[forms.BoundField]]]:
        """The fields under their headings."""
        parts = (
            (_("What is tested"), SUBJECT),
            (_("What is to be shown"), TARGET),
            (_("Fuel saved against a baseline (optional)"), BASELINE),
        )
        return [(title, [self[name] for name in part]) for title, part in parts if part[0] in self.fields]

    def clean(self) -> None:
        figure, test_set, fuel, unit = map(self.cleaned_data.get, BASELINE)
        if figure and test_set:
            self.add_error("baseline_set", _("Type a baseline or choose a test set, but not both."))
        if figure and by_efficiency(self.instance.method) and not FRACTION_PCT < figure <= 100:
            self.add_error("baseline_figure", _("An efficiency lies above 1 % and up to 100 %. Type 12 for 12 %."))
        if fuel and not (figure or test_set or self.has_error("baseline_figure") or self.has_error("baseline_set")):
            self.add_error("baseline_fuel", _("The fuel use gives a saving only with a baseline. Type or choose one."))
        if fuel and not unit:
            self.add_error("baseline_fuel_unit", _("Give the unit of the baseline's fuel use."))


def _population_field(**options: Any) -> CountField:
    return CountField(label=_("Population"), required=False, min_value=1, max_value=MAX_POPULATION, **options)


class NewGroupForm(RowForm):
    population = _population_field()

    class Meta:
        model = Group
        fields = ("name", "population")

    def __init__(self, data: Any, *, study: Study) -> None:
        super().__init__(data, prefix="new")
        self.study = study

    def hold(self) -> None:
        services.lock(self.study)

    def clean(self) -> None:
        if name := self.cleaned_data.get("name"):
            at_field(self, "name", lambda: services.require_free_name(self.study, self.instance, name))


class GroupsForm(Guarded):
    """Every group's name and population at once. A group that was added after the page was drawn is left alone."""

    def __init__(self, data: Any, *, study: Study) -> None:
        super().__init__(data)
        self.study = study
        self._load()
        for group in self.groups:
            name, population = self._names(group)
            self.fields[name] = forms.CharField(label=_("Name"), max_length=100, validators=[plain_text])
            self.fields[population] = _population_field()

    @staticmethod
    def _names(group: Group) -> tuple[str, str]:
        return f"name_{group.pk.hex}", f"population_{group.pk.hex}"

    def _load(self) -> None:
        rows = self.study.groups.annotate(count=Count("stoves")).order_by("name")
        self.groups = [group for group in rows if not self.is_bound or self._names(group)[0] in self.data]
        for group in self.groups:
            self.initial = {
                **self.initial,
                **dict(zip(self._names(group), (group.name, group.population), strict=True)),
            }

    def hold(self) -> None:
        services.lock(self.study)
        self._load()

    def rows(self) -> list[tuple[Group, list[forms.BoundField]]]:
        return [(group, [self[name] for name in self._names(group)]) for group in self.groups]

    def clean(self) -> None:
        typed: set[str] = set()
        for group in self.groups:
            of_name, of_population = self._names(group)
            name, population = self.cleaned_data.get(of_name), self.cleaned_data.get(of_population)
            if name and name != group.name:
                if folded(name) in typed:
                    self.add_error(of_name, _("Two groups have the same name."))
                typed.add(folded(name))
                at_field(self, of_name, partial(services.require_free_name, self.study, group, name))
            if population and population < group.count:
                self.add_error(of_population, too_few(group.count))

    def edited(self) -> list[Group]:
        groups: list[Group] = list(self.groups)
        for group in groups:
            group.name, group.population = (self.cleaned_data[name] for name in self._names(group))
        return groups


class PlannerForm(forms.Form):
    mean = NumberField(label=_("Expected mean"), min_value=1e-6, max_value=1e12)
    sd = NumberField(label=_("Expected SD between stoves"), min_value=1e-9, max_value=1e12)


class MetricForm(forms.Form):
    metric = forms.ChoiceField(label=_("Metric"))

    def __init__(self, data: Any, *, choices: Any) -> None:
        super().__init__(data)
        self.fields["metric"].choices = choices  # type: ignore[attr-defined]
