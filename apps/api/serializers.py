import math
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from django.urls import reverse
from drf_spectacular.utils import extend_schema_field, extend_schema_serializer
from rest_framework import serializers

from apps.accounts.access import absolute_url
from apps.catalog.forms import FUEL_FIELDS
from apps.catalog.models import Fuel, Stove
from apps.engine.language.errors import MAX_LISTED
from apps.engine.logs.channels import PURPOSES
from apps.engine.protocol import Protocol
from apps.imports.models import LogFile
from apps.inventory import records
from apps.inventory.models import CHARACTERISTICS, ENTERED, Submission
from apps.protocols import loading
from apps.review.models import Event, Issued, Report
from apps.testsets.models import Described, TestSet

from .schema import ref

MAX_ITEMS = 1000
_DESCRIBED = ["protocol", "code", "stove", "stove_name", "fuel", "fuel_name", "country", "test_date"]


class Strict(serializers.ModelSerializer):
    """An unknown field is refused by name, and the model's own rules apply."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict) and (unknown := [name for name in data if name not in self.fields]):
            raise serializers.ValidationError(
                {name[:80]: ["There is no such field. Check its spelling."] for name in unknown[:MAX_LISTED]}
            )
        for name, value in data.items() if isinstance(data, dict) else ():
            # Before its items are looked at, each of which could be a problem of its own.
            field = self.fields[name]
            if isinstance(field, serializers.ListField) and isinstance(value, list) and len(value) > MAX_ITEMS:
                raise serializers.ValidationError({name: [f"At most {field.max_length} can be given here."]})
        values = super().to_internal_value(data)
        # Older versions of the REST framework take "NaN", which passes every range.
        if endless := [name for name, value in values.items() if isinstance(value, float) and not math.isfinite(value)]:
            raise serializers.ValidationError({name: ["Must be a finite number."] for name in endless})
        return values

    def row(self) -> Any:
        self.is_valid(raise_exception=True)
        model: Any = self.Meta.model
        row = model(**self.validated_data)
        row.clean()
        return row


class StoveEntrySerializer(Strict):
    class Meta:
        model = Stove
        fields = ["id", "name", "manufacturer", "chimney", "feed", "description", "created_at"]


class FuelEntrySerializer(Strict):
    class Meta:
        model = Fuel
        fields = ["id", *FUEL_FIELDS, "hhv_kj_kg", "lhv_kj_kg", "is_default", "created_at"]


class DepartureSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="That of its findings.")
    title = serializers.CharField()
    section = serializers.CharField(help_text="Where the protocol asks otherwise.")
    replicates = serializers.ListField(child=serializers.IntegerField(), help_text="Empty for the set as a whole.")
    reason = serializers.CharField(allow_null=True, help_text="The manager's.")


def departures_field(**options: Any) -> Any:
    return DepartureSerializer(
        many=True,
        allow_null=True,
        help_text="Quote these with any tier or verdict. Null in a report of calculator 1, which did not look for them.",
        **options,
    )


class TierScaleSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="Tiers of different scales cannot be compared.")
    prefix = serializers.CharField(help_text="Of its indicators' keys, here and in the filters.", allow_blank=True)
    top_tier = serializers.IntegerField()
    rated_by = serializers.CharField(help_text="`mean`, or `worse_end` of the mean's interval.")
    confidence = serializers.FloatField(help_text="Of that interval.")
    min_replicates = serializers.IntegerField(help_text="With fewer, a tier is provisional, and is not listed here.")


class DigestSerializer(serializers.Serializer):
    figures = serializers.DictField(child=serializers.FloatField(), help_text="The headline means, by section.metric.")
    indicators = serializers.DictField(
        child=serializers.IntegerField(),
        help_text="The tier of each indicator that has one. Its key begins with the prefix of `tier_scale`.",
    )
    tier_scale = TierScaleSerializer(allow_null=True, help_text="Null for a protocol without tiers.")
    verdicts = serializers.DictField(child=serializers.BooleanField(allow_null=True))
    departures = departures_field()
    replicates = serializers.IntegerField()
    worst_cov_pct = serializers.FloatField(allow_null=True)


class TestSetSerializer(serializers.ModelSerializer):
    __test__ = False
    headline = serializers.SerializerMethodField(help_text="Null until the results have caught up with the readings.")

    class Meta:
        model = TestSet
        fields = ["id", *_DESCRIBED, "customer", "state", "revision", "headline", "created_at", "updated_at"]

    @extend_schema_field(DigestSerializer(allow_null=True))
    def get_headline(self, test_set: TestSet) -> Any:
        return _headline(test_set) if test_set.is_current else None


def _headline(row: Described) -> dict[str, Any]:
    stored = {name: row.digest.get(name) for name in DigestSerializer._declared_fields}
    return stored | {"tier_scale": _tier_scale(row.method)}


def _tier_scale(protocol: Protocol) -> dict[str, Any] | None:
    if not (rating := protocol.rating):
        return None
    return {
        "name": rating.scale,
        "prefix": rating.prefix,
        "top_tier": protocol.top_tier,
        "rated_by": "worse_end" if rating.worse_end else "mean",
        "confidence": protocol.confidence,
        "min_replicates": protocol.min_replicates,
    }


class TestSetDetailSerializer(TestSetSerializer):
    document = serializers.SerializerMethodField()

    class Meta(TestSetSerializer.Meta):
        fields = [*TestSetSerializer.Meta.fields, "document"]

    @extend_schema_field(ref("Document"))
    def get_document(self, test_set: TestSet) -> Any:
        return loading.dump(test_set.document())


class SavedSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    changed = serializers.ListField(child=serializers.CharField())


class LoggerFileSerializer(serializers.ModelSerializer):
    replicate = serializers.IntegerField(source="replicate.number")

    class Meta:
        model = LogFile
        fields = [
            "id",
            "replicate",
            "name",
            "sha256",
            "size",
            "purpose",
            "status",
            "progress_pct",
            "failure",
            "created_at",
        ]


class LoggerUploadSerializer(serializers.Serializer):
    file = serializers.FileField()
    replicate = serializers.IntegerField(min_value=1, max_value=100, help_text="Its number, from 1.")
    purpose = serializers.ChoiceField(list(PURPOSES), default="exhaust")


ISSUED_FIELDS = [
    *("public", "sha256", "file_sha256", "public_file_sha256", "verify_url"),
    *("issued_at", "issued_on", "ended_at", "withdrawal_reason"),
]


class IssuedSerializer(serializers.ModelSerializer):
    issued_at = serializers.DateTimeField(source="created_at")
    issued_on = serializers.SerializerMethodField(help_text="The date of issue in the lab's time zone, as on the PDF.")
    verify_url = serializers.SerializerMethodField()
    file_sha256 = serializers.SerializerMethodField(help_text="Of the PDF that `pdf/` gives you.")
    public_file_sha256 = serializers.CharField(
        read_only=True, help_text="Of the copy without the customer's contact details. Blank if there are none."
    )

    def get_file_sha256(self, report: Issued) -> str:
        return report.file_for(self.context["request"].user)

    def get_issued_on(self, report: Issued) -> date:
        return report.created_at.astimezone(ZoneInfo(self.context["request"].user.lab.time_zone)).date()

    def get_verify_url(self, report: Issued) -> str:
        return absolute_url(self.context["request"], reverse("verify", args=[report.key]))


class ParticularsSerializer(serializers.Serializer):
    issue = serializers.DictField(
        source="content.issue",
        help_text="The lab, the customer's name, who entered and approved it, and the reason for a correction.",
    )
    customer_contact = serializers.SerializerMethodField(
        help_text="Lines of text. Null where they are withheld, since you see this report only as the public does."
    )

    def get_customer_contact(self, report: Issued) -> list[str] | None:
        return report.customer_contact if report.is_in_full_for(self.context["request"].user) else None


class ReportSerializer(IssuedSerializer):
    headline = serializers.SerializerMethodField()

    class Meta:
        model = Report
        fields = ["id", "number", "revision", "status", "test_set", *_DESCRIBED, "headline", *ISSUED_FIELDS]

    @extend_schema_field(DigestSerializer)
    def get_headline(self, report: Report) -> Any:
        return _headline(report)


@extend_schema_field(ref("Document"))
class DocumentField(serializers.JSONField):
    pass


@extend_schema_field(ref("Results"))
class ResultsField(serializers.JSONField):
    pass


class ReportDetailSerializer(ReportSerializer, ParticularsSerializer):
    document = DocumentField(source="content.document")
    results = ResultsField()

    class Meta(ReportSerializer.Meta):
        fields = [*ReportSerializer.Meta.fields, "issue", "customer_contact", "document", "results"]


class ChangeSerializer(serializers.Serializer):
    event = serializers.ChoiceField(Event.values)
    at = serializers.DateTimeField()
    report_id = serializers.UUIDField()
    report = ReportSerializer(
        allow_null=True, help_text="As it stands now. Null if you may no longer see it: drop your copy."
    )


@extend_schema_serializer(many=False)
class FeedSerializer(serializers.Serializer):
    results = ChangeSerializer(many=True)
    cursor = serializers.CharField(help_text="Keep it, and send it next time.")
    more = serializers.BooleanField()


class OwnReport(serializers.PrimaryKeyRelatedField):
    def get_queryset(self) -> Any:
        user = self.context["request"].user if self.context.get("request") else None
        return Report.objects.visible_to(user) if getattr(user, "lab_id", None) else Report.objects.none()  # type: ignore[arg-type]


class SubmissionSerializer(Strict):
    report = OwnReport(pk_field=serializers.UUIDField())
    report_status = serializers.CharField(source="report.status", read_only=True)
    characteristics = serializers.ListField(
        child=serializers.ChoiceField(list(CHARACTERISTICS)), required=False, max_length=len(CHARACTERISTICS)
    )
    results = serializers.SerializerMethodField(help_text="From the report, by the columns of the CSV.")
    departures = departures_field(source="report.digest.departures", read_only=True)

    class Meta:
        model = Submission
        fields = ["id", "report", "report_status", *ENTERED, "results", "departures", "created_at"]

    def get_results(self, submission: Submission) -> dict[str, float | None]:
        return records.results_of(submission)
