from datetime import date
from functools import partial
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

from django import forms
from django.db.models import QuerySet
from django.db.models.functions import TruncDate
from django_filters import rest_framework as filters

from apps.accounts import names
from apps.engine.protocol import Protocol
from apps.engine.working.metrics import Indicator
from apps.protocols.registry import DEFAULT, PROTOCOLS
from apps.review.models import Status
from apps.studies.issued_models import StudyReportQuerySet
from apps.testsets.models import State, tier_word
from apps.testsets.services import searchable, with_words

ANY = "any"


class WholeNumber(filters.NumberFilter):
    field_class = forms.IntegerField

    def get_max_validator(self) -> None:
        return None


class TierFilter(WholeNumber):
    def __init__(self, indicator: Indicator, *, or_better: bool, protocol: Protocol = DEFAULT) -> None:
        assert protocol.rating
        meaning = "This tier or better" if or_better else "Exactly this tier"
        super().__init__(
            "tier_text",
            min_value=0,
            max_value=protocol.top_tier,
            label=indicator.label,
            help_text=f"{meaning}, on the {protocol.rating.scale} scale. Tiers of another scale never match.",
        )
        self.key = protocol.rating.prefix + indicator.key
        self.word = partial(tier_word, self.key, or_better=or_better)

    def filter(self, qs: QuerySet, value: int | None) -> QuerySet:
        return qs if value is None else qs.filter(tier_text__contains=self.word(value))


class LabDateFilter(filters.DateFilter):
    """A moment, by its date in the lab's time zone."""

    def filter(self, qs: QuerySet, value: date | None) -> QuerySet:
        if value is None:
            return qs
        lab_date = TruncDate(self.field_name, tzinfo=ZoneInfo(self.parent.request.user.lab.time_zone))
        return qs.alias(lab_date=lab_date).filter(**{f"lab_date__{self.lookup_expr}": value})


class NameFilter(filters.FilterSet):
    name = filters.CharFilter(method="by_name", help_text="Part of the name, in any case, with or without accents.")

    def by_name(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        return names.containing(rows, value)


class DescribedFilter(filters.FilterSet):
    q = filters.CharFilter(
        method="by_words", max_length=200, help_text="Words in the code, stove, maker, fuel, testers or place."
    )
    stove = filters.CharFilter(method="by_catalog", help_text="A stove's id, or part of its name.")
    fuel = filters.CharFilter(method="by_catalog", help_text="A fuel's id, or part of its name.")
    protocol = filters.ChoiceFilter(choices=[(key, key) for key in PROTOCOLS])
    country = filters.CharFilter(method="by_country")
    tested_from = filters.DateFilter("test_date", "gte")
    tested_to = filters.DateFilter("test_date", "lte")

    def by_words(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        return with_words(rows, value)

    def by_country(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        return rows.filter(country_text=searchable(value))

    def by_catalog(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        try:
            return rows.filter(**{name: UUID(value)})
        except ValueError:
            return rows.filter(**{f"{name}_text__contains": searchable(value)})

    @classmethod
    def get_filters(cls) -> Any:
        """Two for each indicator that a protocol declares."""
        found = super().get_filters()
        for protocol in PROTOCOLS.values():
            for indicator in protocol.rating.indicators if protocol.rating else ():
                for suffix, or_better in (("tier", False), ("tier_min", True)):
                    each = TierFilter(indicator, or_better=or_better, protocol=protocol)
                    found[f"{each.key}_{suffix}"] = each
        return found


class TestSetFilter(DescribedFilter):
    __test__ = False
    state = filters.ChoiceFilter(choices=State.choices)
    customer = filters.UUIDFilter("customer_id", help_text="A customer's id.")


class StatusFilter(filters.FilterSet):
    """Only what is current, unless the reader asks for more."""

    status_path = "status"
    status = filters.ChoiceFilter(
        choices=[*Status.choices, (ANY, "Any")], method="leave", help_text="`current` unless given."
    )

    def leave(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        return rows

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        status = self.form.cleaned_data.get("status") or Status.CURRENT
        rows: QuerySet = super().filter_queryset(queryset)
        return rows if status == ANY else rows.filter(**{self.status_path: status})


class IssuedFilter(StatusFilter):
    number = filters.CharFilter()
    issued_from = LabDateFilter("created_at", "gte", help_text="A date in the lab's time zone.")
    issued_to = LabDateFilter("created_at", "lte", help_text="A date in the lab's time zone.")


class ReportFilter(DescribedFilter, IssuedFilter):
    pass


class StudyFilter(filters.FilterSet):
    protocol = filters.ChoiceFilter(choices=[(key, key) for key in PROTOCOLS])
    state = filters.ChoiceFilter(choices=State.choices)
    customer = filters.UUIDFilter("customer_id", help_text="A customer's id.")


class StudyReportFilter(IssuedFilter):
    protocol = filters.ChoiceFilter(choices=[(key, key) for key in PROTOCOLS])
    flagged = filters.BooleanFilter(method="by_flag")

    def by_flag(self, rows: StudyReportQuerySet, name: str, value: bool) -> QuerySet:
        return rows.flagged() if value else rows.exclude(pk__in=rows.flagged().values("pk"))


class SubmissionFilter(StatusFilter):
    status_path = "report__status"
    report = filters.UUIDFilter("report_id")
    country = filters.CharFilter(method="by_country")
    year = WholeNumber(min_value=1980, max_value=2100)

    def by_country(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        return names.namesakes(rows, value, "country")
