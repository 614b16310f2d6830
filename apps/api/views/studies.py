"""Studies for the lab's staff, and issued studies for all who may read them."""

from typing import Any
from uuid import UUID

from django.db.models import Prefetch
from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import Scope
from apps.review.models import Status
from apps.sampling import document as documents
from apps.sampling.results import calculate
from apps.studies import gathering
from apps.studies.issued_models import StudyChange, StudyReport
from apps.studies.models import Study
from apps.testsets.services import hash_of

from ..endpoint import Endpoint
from ..filters import StudyFilter, StudyReportFilter
from ..schema import json_of, ref
from ..study_serializers import (
    StudyDetailSerializer,
    StudyFeedSerializer,
    StudyReportDetailSerializer,
    StudyReportSerializer,
    StudySerializer,
)
from .issued import FeedEndpoint, FeedQuery, IssuedEndpoint

_METRIC = OpenApiParameter("metric", str, description="As `section.key`. The study's own unless given.")
_WITH_RESULTS = {"study": ref("StudyDocument"), "results": ref("StudyResults")}


class Studies(ListModelMixin, RetrieveModelMixin, Endpoint):
    """The lab's studies, in any state."""

    read_scope = Scope.TESTS_READ
    queryset = Study.objects.all()
    filterset_class = StudyFilter

    def get_serializer_class(self) -> Any:
        return StudySerializer if self.action == "list" else StudyDetailSerializer

    def get_queryset(self) -> Any:
        current = StudyReport.objects.filter(status=Status.CURRENT).with_flags().defer("frozen")
        return super().get_queryset().prefetch_related(Prefetch("reports", current, "issued_now"))

    @extend_schema(parameters=[_METRIC], responses=json_of({"type": "object", "properties": _WITH_RESULTS}))
    @action(detail=True)
    def results(self, request: Request, id: UUID) -> Response:
        """From the reports that are current now, unrounded. These figures are not approved: quote an issued study."""
        document = gathering.gather(self.get_object()).document
        results = calculate(document, request.query_params.get("metric"))
        return Response({"study": documents.dump(document), "results": results})


class StudyReports(IssuedEndpoint):
    """Issued studies. A partner sees those that are shared with them, or public."""

    queryset = StudyReport.objects.with_flags()
    filterset_class = StudyReportFilter

    def get_serializer_class(self) -> Any:
        return StudyReportSerializer if self.action == "list" else StudyReportDetailSerializer

    def _standing(self, report: StudyReport) -> str:
        return f"flagged-{hash_of(report.flagged_by)[:12]}" if report.is_flagged else report.status

    @extend_schema(responses=json_of({"type": "object", "properties": _WITH_RESULTS | {"issue": {"type": "object"}}}))
    @action(detail=True)
    def frozen(self, request: Request, id: UUID) -> HttpResponseBase:
        """The exact bytes whose SHA-256 is `sha256`."""
        return self._file("json")


class StudyChanges(FeedEndpoint):
    queryset = StudyChange.objects.all()

    @extend_schema(parameters=[FeedQuery], responses=StudyFeedSerializer)
    def list(self, request: Request) -> Response:
        """Every change to the issued studies that you may see, oldest first, flags included."""
        return self._feed(request, StudyReport.objects.with_flags(), StudyFeedSerializer)
