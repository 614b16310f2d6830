from uuid import UUID

from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from apps.accounts.models import Scope
from apps.inventory import uploads
from apps.review.models import Report

from ..endpoint import Endpoint
from ..schema import binary

_PART = OpenApiParameter("part", int, description="Which file, from 1. A `Link` header leads to the next, if any.")


class UploadForms(Endpoint):
    read_scope = Scope.REPORTS_READ
    queryset = Report.objects.all()

    @extend_schema(responses=binary("text/csv"), parameters=[_PART])
    def retrieve(self, request: Request, id: UUID) -> HttpResponseBase:
        """The current report with this id, in the layout of its protocol's upload form. Nothing is sent anywhere."""
        return uploads.download(request, self.get_object())
