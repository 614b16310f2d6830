"""A study's groups, and how many stoves each needs."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import MemberRequest, staff
from apps.accounts.guard import guarded, press
from apps.engine.language.errors import InputError
from apps.sampling.estimates import Target
from apps.sampling.planner import Expected, plan

from .. import expected, services
from ..access import find_study
from ..form_parts import metric_name
from ..forms import GroupsForm, NewGroupForm, PlannerForm
from ..models import Study


@staff
@guarded
def groups(request: MemberRequest, study_id: UUID) -> HttpResponse:
    study, actor = find_study(request, study_id), request.actor
    data = {request.POST.get("form"): request.POST}
    form, new = GroupsForm(data.get("groups"), study=study), NewGroupForm(data.get("new"), study=study)

    def save_all() -> None:
        for group in form.edited():
            services.save_group(actor=actor, study=study, group=group)

    def add() -> None:
        services.save_group(actor=actor, study=study, group=new.row())

    if form.write(request, save_all) or new.write(request, add):
        messages.success(request, _("Saved."))
        return redirect("study-groups", study.pk)
    return render(request, "studies/groups.html", {"study": study, "form": form, "new": new})


@staff
@require_POST
@guarded
def remove_group(request: MemberRequest, study_id: UUID, group_id: UUID) -> HttpResponse:
    study = find_study(request, study_id)
    if group := study.groups.filter(pk=group_id).first():  # not after a double click
        press(request, study, lambda: services.remove_group(actor=request.actor, group=group))
    return redirect("study-groups", study.pk)


def _planned(study: Study, expectation: Expected) -> dict[str, Any]:
    rows = list(study.groups.annotate(count=Count("stoves", filter=Q(stoves__left_out=""))).order_by("name"))
    found = plan(Target(study.confidence_pct, study.precision_pct), [expectation], [row.population for row in rows])
    return {
        "plan": found,
        "rows": list(zip(rows, found.shares, found.alone, strict=False)),
        "lacks_populations": found.population is None,
    }


@staff
def planner(request: MemberRequest, study_id: UUID) -> HttpResponse:
    study = find_study(request, study_id)
    form = PlannerForm(request.GET or None)
    context = {
        "study": study,
        "form": form,
        "metric": metric_name(study.method, study.ref),
        "offers": expected.offers(study),
        "decimals": study.method.metric(study.ref).decimals + 1,
    }
    if form.is_valid():
        try:
            context |= _planned(study, Expected(**form.cleaned_data))
        except InputError as error:
            form.add_error(None, str(error))
    return render(request, "studies/planner.html", context)
