from typing import Any

from django.db import transaction
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts import audit, names
from apps.accounts.models import Scope
from apps.accounts.services import hold_lab
from apps.catalog.models import Customer, Fuel, Instrument, Stove
from apps.catalog.services import twin_of

from ..customer_serializers import CustomerEntrySerializer
from ..endpoint import Endpoint
from ..errors import Failure
from ..filters import NameFilter
from ..instrument_serializer import InstrumentEntrySerializer
from ..schema import IDEMPOTENCY_KEY
from ..serializers import FuelEntrySerializer, StoveEntrySerializer


def _entered(row: Stove | Fuel | Instrument | Customer) -> list[Any]:
    return [getattr(row, field.attname) for field in row._meta.concrete_fields if field.editable]


class Catalog(ListModelMixin, RetrieveModelMixin, Endpoint):
    read_scope, write_scope = Scope.TESTS_READ, Scope.TESTS_WRITE
    filterset_class = NameFilter

    def create(self, request: Request) -> Response:
        serializer: Any = self.get_serializer(data=request.data)
        row = serializer.row()
        row.pk = self.idempotent_id() or row.pk
        with transaction.atomic():
            hold_lab(self.member.lab)
            rows = self.get_queryset()
            if (made := rows.filter(pk=row.pk).first()) and _entered(made) != _entered(row):
                raise Failure(409, "This Idempotency-Key was used for a different entry, or that has been edited.")
            if made := made or twin_of(rows, row):
                return Response(self.get_serializer(made).data)
            namesakes = [str(each.pk) for each in names.namesakes(rows, row.name)]
            audit.save(self.actor, row)
        return Response({**self.get_serializer(row).data, "namesakes": namesakes}, 201)


@extend_schema_view(
    create=extend_schema(parameters=[IDEMPOTENCY_KEY], responses=dict.fromkeys((200, 201), StoveEntrySerializer))
)
class Stoves(Catalog):
    """The lab's stoves."""

    queryset = Stove.objects.all()
    serializer_class = StoveEntrySerializer


@extend_schema_view(
    create=extend_schema(parameters=[IDEMPOTENCY_KEY], responses=dict.fromkeys((200, 201), FuelEntrySerializer))
)
class Fuels(Catalog):
    """The lab's fuels. A measured value is given with its kind and basis, and the dry values follow from it."""

    queryset = Fuel.objects.all()
    serializer_class = FuelEntrySerializer


@extend_schema_view(
    create=extend_schema(parameters=[IDEMPOTENCY_KEY], responses=dict.fromkeys((200, 201), InstrumentEntrySerializer))
)
class Instruments(Catalog):
    """The lab's instruments, with their standard uncertainties."""

    queryset = Instrument.objects.all()
    serializer_class = InstrumentEntrySerializer


@extend_schema_view(
    create=extend_schema(parameters=[IDEMPOTENCY_KEY], responses=dict.fromkeys((200, 201), CustomerEntrySerializer))
)
class Customers(Catalog):
    """The lab's customers, with their contact details."""

    queryset = Customer.objects.select_related("partner")
    serializer_class = CustomerEntrySerializer
