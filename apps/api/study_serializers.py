"""Studies, and their issued revisions."""

from typing import Any

from drf_spectacular.utils import extend_schema_field, extend_schema_serializer
from rest_framework import serializers

from apps.review.models import Status
from apps.studies.issued_models import EVENTS, StudyReport
from apps.studies.models import Group, SampledStove, Study

from .schema import ref
from .serializers import ISSUED_FIELDS, ChangeSerializer, FeedSerializer, IssuedSerializer, ParticularsSerializer


@extend_schema_field(ref("StudyDocument"))
class StudyDocumentField(serializers.JSONField):
    pass


@extend_schema_field(ref("StudyResults"))
class StudyResultsField(serializers.JSONField):
    pass


@extend_schema_field(ref("StudyHeadline"))
class StudyHeadlineField(serializers.JSONField):
    pass


class EndedReportSerializer(serializers.Serializer):
    number = serializers.CharField()
    revision = serializers.IntegerField()
    status = serializers.ChoiceField([Status.SUPERSEDED.value, Status.WITHDRAWN.value])


class StudyReportSerializer(IssuedSerializer):
    headline = StudyHeadlineField()
    flagged = serializers.BooleanField(
        source="is_flagged",
        help_text="Whether it is current, but rests on a report that has since been superseded or withdrawn.",
    )
    flagged_by = EndedReportSerializer(many=True)

    class Meta:
        model = StudyReport
        fields = [
            *("id", "number", "revision", "status", "flagged", "flagged_by", "study", "title", "protocol", "headline"),
            *ISSUED_FIELDS,
        ]


class StudyReportDetailSerializer(StudyReportSerializer, ParticularsSerializer):
    document = StudyDocumentField(source="content.study")
    results = StudyResultsField()

    class Meta(StudyReportSerializer.Meta):
        fields = [*StudyReportSerializer.Meta.fields, "issue", "customer_contact", "document", "results"]


class StudyChangeSerializer(ChangeSerializer):
    event = serializers.ChoiceField(EVENTS)
    report = StudyReportSerializer(  # type: ignore[assignment]
        allow_null=True, help_text="As it stands now. Null if you may no longer see it: drop your copy."
    )


@extend_schema_serializer(many=False)
class StudyFeedSerializer(FeedSerializer):
    results = StudyChangeSerializer(many=True)


class StudyGroupSerializer(serializers.ModelSerializer):
    class Meta:
        model = Group
        fields = ["id", "name", "population"]


class SampledStoveSerializer(serializers.ModelSerializer):
    class Meta:
        model = SampledStove
        fields = ["id", "serial", "size", "year_of_sale", "group", "test_set", "left_out"]


class StudySerializer(serializers.ModelSerializer):
    report = serializers.SerializerMethodField(help_text="The id of its current issued revision.")
    flagged = serializers.SerializerMethodField(help_text="Whether that revision is flagged.")

    class Meta:
        model = Study
        fields = [
            *("id", "title", "protocol", "state", "revision", "report", "flagged", "customer", "stove", "fuel"),
            *("metric", "confidence_pct", "precision_pct", "created_at", "updated_at"),
        ]

    @extend_schema_field(serializers.UUIDField(allow_null=True))
    def get_report(self, study: Any) -> Any:
        return next((report.pk for report in study.issued_now), None)

    def get_flagged(self, study: Any) -> bool:
        return any(report.is_flagged for report in study.issued_now)


class StudyDetailSerializer(StudySerializer):
    groups = StudyGroupSerializer(many=True)
    stoves = SampledStoveSerializer(many=True)

    class Meta(StudySerializer.Meta):
        fields = [*StudySerializer.Meta.fields, "baseline_set", "groups", "stoves"]
