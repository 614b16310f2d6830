"""Customers, which only the lab's staff read."""

from typing import Any

from rest_framework import serializers

from apps.accounts.models import Role, User
from apps.catalog.forms import CUSTOMER_FIELDS
from apps.catalog.models import Customer

from .serializers import Strict


def _lab_id(field: serializers.Field) -> Any:
    """None while the schema is drawn."""
    return getattr(getattr(field.context.get("request"), "user", None), "lab_id", None)


class OwnPartner(serializers.SlugRelatedField):
    default_error_messages = {"does_not_exist": "This lab has no partner account with this username."}

    def get_queryset(self) -> Any:
        return User.objects.filter(lab_id=_lab_id(self), role=Role.PARTNER)

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.CharField().run_validation(data))


class OwnCustomer(serializers.PrimaryKeyRelatedField):
    def get_queryset(self) -> Any:
        return Customer.objects.filter(lab_id=_lab_id(self))


class CustomerEntrySerializer(Strict):
    partner = OwnPartner(
        "username", required=False, allow_null=True, help_text="The username of one of the lab's partner accounts."
    )

    class Meta:
        model = Customer
        fields = ["id", *CUSTOMER_FIELDS, "created_at"]


class CustomerChoiceSerializer(serializers.Serializer):
    customer = OwnCustomer(pk_field=serializers.UUIDField(), allow_null=True)
