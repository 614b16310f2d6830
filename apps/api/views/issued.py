"""What the endpoints of every kind of report share: its files, and its feed."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import Scope, User
from apps.reports import spreadsheets
from apps.review import exports

from ..endpoint import Endpoint
from ..schema import binary
from ..wire import MAX_PAGE


def _listed(reports: QuerySet, reader: User) -> QuerySet:
    """Which PDF a partner gets depends on whom a report is shared with, which one query then reads for all."""
    reports = reports.defer("frozen")
    return reports if reader.works_here else reports.prefetch_related("partners")


class IssuedEndpoint(ListModelMixin, RetrieveModelMixin, Endpoint):
    read_scope = Scope.REPORTS_READ

    def get_queryset(self) -> Any:
        rows = super().get_queryset()
        is_listing = self.action == "list" and not getattr(self, "swagger_fake_view", False)
        return _listed(rows, self.member) if is_listing else rows

    def _file(self, kind: str) -> HttpResponseBase:
        report = self.get_object()
        response = exports.download(report, kind, self.member)
        content = report.file_for(self.member) if kind == "pdf" else report.sha256
        response["ETag"] = f'"{content}-{self._standing(report)}"'
        return response

    def _standing(self, report: Any) -> str:
        """All that can change in a file's name, or in a workbook."""
        return str(report.status)

    @extend_schema(responses=binary("application/pdf", "text/html"))
    @action(detail=True)
    def pdf(self, request: Request, id: UUID) -> HttpResponseBase:
        """The PDF as it was issued, or its public copy if you see the report only as the public does. Its SHA-256 is `file_sha256`."""
        return self._file("pdf")

    @extend_schema(responses=binary(spreadsheets.XLSX))
    @action(detail=True)
    def xlsx(self, request: Request, id: UUID) -> HttpResponseBase:
        """The results workbook."""
        return self._file("xlsx")


class FeedQuery(serializers.Serializer):
    cursor = serializers.RegexField(
        r"^[0-9]{1,18}$", default="0", help_text="From the last answer. Leave it out to start from the beginning."
    )
    limit = serializers.IntegerField(min_value=1, max_value=MAX_PAGE, default=100)


class FeedEndpoint(Endpoint):
    read_scope = Scope.REPORTS_READ
    pagination_class = None

    def _feed(self, request: Request, reports: Any, serializer: type[serializers.Serializer]) -> Response:
        query = FeedQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        cursor, limit = int(query.validated_data["cursor"]), query.validated_data["limit"]
        found = list(self.get_queryset().filter(id__gt=cursor).order_by("id")[: limit + 1])
        changes = found[:limit]
        reports = _listed(reports.visible_to(self.member), self.member)
        visible = reports.in_bulk([change.report_id for change in changes])
        results = [
            {
                "event": change.event,
                "at": change.at,
                "report_id": change.report_id,
                "report": visible.get(change.report_id),
            }
            for change in changes
        ]
        feed = {"results": results, "cursor": str(changes[-1].pk if changes else cursor), "more": len(found) > limit}
        return Response(serializer(feed, context=self.get_serializer_context()).data)
