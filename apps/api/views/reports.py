from typing import Any
from uuid import UUID

from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import Scope
from apps.inventory import records
from apps.inventory import services as inventory
from apps.inventory.models import ENTERED, Submission
from apps.reports import spreadsheets
from apps.review import exports
from apps.review.models import Change, Report

from ..endpoint import Endpoint
from ..errors import Failure
from ..filters import ReportFilter, SubmissionFilter
from ..schema import binary, json_of, ref
from ..serializers import FeedSerializer, ReportDetailSerializer, ReportSerializer, SubmissionSerializer
from .issued import FeedEndpoint, FeedQuery, IssuedEndpoint

_KIND = OpenApiParameter("kind", str, OpenApiParameter.PATH, enum=records.KINDS)
_FILES = {
    **binary("text/csv", spreadsheets.XLSX),
    (200, "application/json"): {"type": "array", "items": {"type": "object"}},
}


class Reports(IssuedEndpoint):
    """Approved results. A partner sees those that are shared with them, or public."""

    queryset = Report.objects.defer("search_text")
    filterset_class = ReportFilter

    def get_serializer_class(self) -> Any:
        return ReportSerializer if self.action == "list" else ReportDetailSerializer

    @extend_schema(
        responses=json_of(
            {
                "type": "object",
                "properties": {"document": ref("Document"), "results": ref("Results"), "issue": {"type": "object"}},
            }
        )
    )
    @action(detail=True)
    def frozen(self, request: Request, id: UUID) -> HttpResponseBase:
        """The exact bytes whose SHA-256 is `sha256`."""
        return self._file("json")

    @extend_schema(responses=binary("text/csv"))
    @action(detail=True)
    def csv(self, request: Request, id: UUID) -> HttpResponseBase:
        """The results, one number a row."""
        return self._file("csv")

    @extend_schema(responses=binary("text/csv"), filters=True, operation_id="reports_export")
    @action(detail=False, url_path="export/csv", pagination_class=None)
    def export(self, request: Request) -> HttpResponseBase:
        """The results of every matching report, one number a row."""
        return spreadsheets.csv_response(exports.tidy_rows(self.filter_queryset(self.get_queryset())), "reports.csv")


class Changes(FeedEndpoint):
    queryset = Change.objects.all()

    @extend_schema(parameters=[FeedQuery], responses=FeedSerializer)
    def list(self, request: Request) -> Response:
        """Every change to the reports that you may see, oldest first, withdrawals and un-sharings included."""
        return self._feed(request, Report.objects.defer("search_text"), FeedSerializer)


class Submissions(ListModelMixin, RetrieveModelMixin, Endpoint):
    """Submissions to the Stove Performance Inventory. Whoever sees a report sees its submission."""

    read_scope, write_scope = Scope.REPORTS_READ, Scope.INVENTORY_WRITE
    queryset = Submission.objects.select_related("report")
    serializer_class = SubmissionSerializer
    filterset_class = SubmissionFilter

    def _posted(self) -> Submission:
        serializer: Any = self.get_serializer(data=self.request.data)
        submission: Submission = serializer.row()
        return submission

    @extend_schema(responses=dict.fromkeys((200, 201), SubmissionSerializer))
    def create(self, request: Request) -> Response:
        """Make the submission for a current report. Sending the same one again returns it with status 200."""
        submission = self._posted()
        known = self.get_queryset().filter(report=submission.report_id).first()
        if known and all(getattr(known, name) == getattr(submission, name) for name in ENTERED):
            return Response(self.get_serializer(known).data)
        inventory.save(actor=self.actor, submission=submission)
        return Response(self.get_serializer(submission).data, 201)

    @extend_schema(responses=SubmissionSerializer)
    @action(detail=False, methods=["post"])
    def validate(self, request: Request) -> Response:
        """Check a submission and see it filled in, without storing it."""
        submission = self._posted()
        inventory.check_open(submission)
        return Response(self.get_serializer(submission).data)

    def _download(self, submissions: Any, kind: str) -> HttpResponseBase:
        if kind not in records.KINDS:
            raise Failure(404, f"The kinds of file are: {', '.join(records.KINDS)}.")
        return records.download(submissions, kind)

    @extend_schema(responses=_FILES, parameters=[_KIND], operation_id="inventory_submissions_file")
    @action(detail=True, url_path="export/<str:kind>")
    def file(self, request: Request, id: UUID, kind: str) -> HttpResponseBase:
        """One submission as a flat record."""
        return self._download(Submission.objects.filter(pk=self.get_object().pk), kind)

    @extend_schema(responses=_FILES, parameters=[_KIND], filters=True, operation_id="inventory_submissions_export")
    @action(detail=False, url_path="export/<str:kind>", pagination_class=None)
    def export(self, request: Request, kind: str) -> HttpResponseBase:
        """Every matching submission as flat records."""
        return self._download(self.filter_queryset(self.get_queryset()), kind)
