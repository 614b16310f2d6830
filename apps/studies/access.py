"""How a study's pages find it."""

from uuid import UUID

from django.shortcuts import get_object_or_404

from apps.accounts.access import MemberRequest

from .models import Study


def find_study(request: MemberRequest, study_id: UUID) -> Study:
    rows = Study.objects.visible_to(request.user, deleted=None).select_related("stove", "customer")
    return get_object_or_404(rows, pk=study_id)
