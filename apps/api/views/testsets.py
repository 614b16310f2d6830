from typing import Any
from uuid import UUID

from django.db import transaction
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.http import parse_etags
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import Scope
from apps.engine.language.errors import InputError, Problem
from apps.engine.readings import edits
from apps.engine.readings.document import Document
from apps.imports.models import LogFile
from apps.imports.services import attach_log
from apps.imports.tasks import await_reading
from apps.jobs import dispatch
from apps.protocols import loading
from apps.protocols.results import Results
from apps.reports import spreadsheets
from apps.review import drafts, exports
from apps.testsets import equipment, importing, services
from apps.testsets.models import State, TestSet
from apps.testsets.posting import edits_from
from apps.testsets.views.results import awaited, tidy_rows

from ..customer_serializers import CustomerChoiceSerializer
from ..endpoint import Endpoint
from ..errors import Failure
from ..filters import TestSetFilter
from ..schema import IDEMPOTENCY_KEY, IF_MATCH, binary, json_of, ref
from ..serializers import (
    LoggerFileSerializer,
    LoggerUploadSerializer,
    SavedSerializer,
    TestSetDetailSerializer,
    TestSetSerializer,
)

_JSON = "application/json"


def _etag(test_set: TestSet) -> dict[str, str]:
    return {"ETag": f'"{test_set.revision}"'}


def _settle(test_set: TestSet) -> None:
    """Without Redis, a program finds the results in place when its request is answered."""
    test_set.refresh_from_db()
    if dispatch.role.embeds:
        awaited(test_set)


def _current(test_set: TestSet) -> tuple[Document, Results]:
    if found := awaited(test_set):
        return found
    raise Failure(
        409,
        f"The results could not be worked out: {test_set.failure}"
        if test_set.failure
        else "The readings are changing just now. Ask again.",
    )


class TestSets(ListModelMixin, RetrieveModelMixin, Endpoint):
    """The lab's own test sets, in any state. Partners read `reports` instead."""

    __test__ = False
    read_scope, write_scope = Scope.TESTS_READ, Scope.TESTS_WRITE
    queryset = TestSet.objects.all()
    filterset_class = TestSetFilter

    def get_serializer_class(self) -> Any:
        return TestSetSerializer if self.action == "list" else TestSetDetailSerializer

    def get_queryset(self) -> Any:
        return super().get_queryset().defer("cells", "search_text") if self.action == "list" else super().get_queryset()

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        if not (test_set := self.get_object()).is_current:
            _settle(test_set)
        return Response(self.get_serializer(test_set).data)

    @extend_schema(
        request={_JSON: ref("Document")},
        parameters=[IDEMPOTENCY_KEY],
        responses=dict.fromkeys((200, 201), TestSetDetailSerializer),
    )
    def create(self, request: Request) -> Response:
        """Make a draft from a document. One that is here already is returned with status 200."""
        test_set, made = importing.import_document(
            actor=self.actor, document=loading.load(request.data), key=self.idempotent_id()
        )
        _settle(test_set)
        return Response(
            self.get_serializer(test_set).data,
            201 if made else 200,
            headers={"Location": reverse("api:test-sets-detail", args=[test_set.pk])},
        )

    @extend_schema(responses=json_of(ref("Document")))
    @action(detail=True)
    def document(self, request: Request, id: UUID) -> Response:
        """The bare document, as `wbt calc` reads it. Its ETag is the set's revision."""
        test_set = self.get_object()
        return Response(loading.dump(test_set.document()), headers=_etag(test_set))

    @extend_schema(request={_JSON: ref("Document")}, parameters=[IF_MATCH], responses=json_of(ref("Document")))
    @document.mapping.put
    def replace_document(self, request: Request, id: UUID) -> Response:
        """Replace a draft's document, unless it has changed since you read it."""
        test_set = self.get_object()
        tags = [tag.removeprefix("W/").strip('"') for tag in parse_etags(request.headers.get("If-Match", ""))]
        if not request.headers.get("If-Match"):
            raise Failure(428, "Send the document's ETag in If-Match, so that newer readings are never overwritten.")
        revision = int(tags[0]) if tags and tags[0].isdecimal() and len(tags[0]) < 12 else -1
        saved = importing.replace_document(
            actor=self.actor, test_set=test_set, document=loading.load(request.data), revision=revision
        )
        if saved is None:
            raise Failure(
                412, "The test set has changed since you read it. Read it again, or send your changes to `readings`."
            )
        _settle(saved)
        return Response(loading.dump(saved.document()), headers=_etag(saved))

    @extend_schema(
        request={_JSON: ref("PostedEdits")},
        responses=SavedSerializer,
        parameters=[OpenApiParameter("replicate", int, description="Its number. Without it, the general information.")],
    )
    @action(detail=True, methods=["patch"])
    def readings(self, request: Request, id: UUID) -> Response:
        """Change single cells. Others' changes to other cells merge. On a clash (409) or unreadable text (400), nothing is saved."""
        test_set, typed = self.get_object(), edits_from(request.data)
        number = request.query_params.get("replicate")
        replicate = (
            None
            if number is None
            else get_object_or_404(
                test_set.replicates, number=int(number) if number.isdecimal() and len(number) < 4 else 0
            )
        )
        if replicate:
            importing.refuse_logged(replicate, typed)
        with transaction.atomic():
            test_set, merged = services.save_edits(
                actor=self.actor, test_set=test_set, replicate=replicate, typed=typed
            )
            if merged.clashes:
                raise Failure(
                    409,
                    "Someone else has changed these cells.",
                    [(path, f"It now holds “{text}”.") for path, text in merged.clashes.items()],
                )
            if unread := [
                Problem(path, why)
                for path, why in edits.problems((replicate or test_set).part, merged.cells).items()
                if path in typed
            ]:
                raise InputError(problems=unread)
        return Response({"revision": test_set.revision, "changed": merged.changed})

    @extend_schema(request=CustomerChoiceSerializer, responses=CustomerChoiceSerializer)
    @action(detail=True, methods=["put"])
    def customer(self, request: Request, id: UUID) -> Response:
        """Choose the set's customer by its id, or with null, none."""
        test_set = self.get_object()
        choice = CustomerChoiceSerializer(data=request.data, context=self.get_serializer_context())
        choice.is_valid(raise_exception=True)
        equipment.choose_customer(actor=self.actor, test_set=test_set, customer=choice.validated_data["customer"])
        return Response(choice.data)

    @extend_schema(responses=json_of(ref("Results")))
    @action(detail=True)
    def results(self, request: Request, id: UUID) -> Response:
        """The results of the readings as they stand now, unrounded."""
        return Response(_current(self.get_object())[1])

    @extend_schema(responses=binary("application/pdf", "text/html"))
    @action(detail=True, url_path="pdf")
    def report(self, request: Request, id: UUID) -> HttpResponseBase:
        """The issued PDF, or until approval, one marked as a draft."""
        test_set = self.get_object()
        if test_set.state in (State.APPROVED, State.WITHDRAWN):
            return exports.download(test_set.reports.latest("revision"), "pdf", self.member)
        return drafts.respond(request, test_set, _current, owner=self.member, always_wait=True)

    @extend_schema(responses=LoggerFileSerializer(many=True), filters=False)
    @action(detail=True, parser_classes=[MultiPartParser], pagination_class=None)
    def logs(self, request: Request, id: UUID) -> Response:
        """The set's logger files, with the progress of their reading."""
        return Response(
            LoggerFileSerializer(
                LogFile.objects.filter(replicate__test_set=self.get_object()).select_related("replicate"), many=True
            ).data
        )

    @extend_schema(request=LoggerUploadSerializer, responses={202: LoggerFileSerializer})
    @logs.mapping.post
    def add_log(self, request: Request, id: UUID) -> Response:
        """Add a logger file to a replicate. Sending the same file again adds nothing."""
        test_set, upload = self.get_object(), LoggerUploadSerializer(data=request.data)
        upload.is_valid(raise_exception=True)
        given = upload.validated_data
        log = attach_log(
            actor=self.actor,
            replicate=get_object_or_404(test_set.replicates, number=given["replicate"]),
            upload=given["file"],
            purpose=given["purpose"],
        )
        await_reading(LogFile.objects.filter(pk=log.pk))
        _settle(test_set)
        log.refresh_from_db()
        return Response(LoggerFileSerializer(log).data, 202)

    @extend_schema(responses=binary("text/csv"), filters=True, operation_id="test_sets_export")
    @action(detail=False, url_path="export/csv", pagination_class=None)
    def export(self, request: Request) -> HttpResponseBase:
        """The results of every matching set, one number a row."""
        return spreadsheets.csv_response(tidy_rows(self.filter_queryset(self.get_queryset())), "results.csv")
