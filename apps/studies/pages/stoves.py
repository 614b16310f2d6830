"""Adding a study's stoves, and correcting or removing one."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import MemberRequest, staff
from apps.accounts.guard import guarded, press
from apps.engine.readings.fields import MAX_LINE

from .. import pasted, services, starting
from ..access import find_study
from ..models import SampledStove
from ..stove_forms import PasteForm, StoveForm


@staff
@guarded
def paste(request: MemberRequest, study_id: UUID) -> HttpResponse:
    study = find_study(request, study_id)
    form = PasteForm(request.POST or None, study=study)

    def start() -> SampledStove:
        given = form.cleaned_data
        return starting.start_sets(
            actor=request.actor,
            study=study,
            listed=form.reading.stoves,
            prefix=given["code_start"],
            source=given["source"],
            group=given.get("group"),
            key=form.row_id,
        )[0]

    if not form.write(request, start):
        return render(request, "studies/paste.html", {"study": study, "form": form, "limit": pasted.MAX_ROWS})
    if not form.repeated:
        messages.success(request, _("Test sets started: %(count)s.") % {"count": len(form.reading.stoves)})
        if ignored := "; ".join(form.reading.ignored):
            messages.warning(request, _("These columns were not read: %(columns)s.") % {"columns": ignored[:MAX_LINE]})
    return redirect("study", study.pk)


@staff
@guarded
def add_set(request: MemberRequest, study_id: UUID) -> HttpResponse:
    study = find_study(request, study_id)
    form = StoveForm(request.POST or None, study=study, words=request.GET.get("q", "").replace("\0", "")[:MAX_LINE])
    if form.write(request, lambda: services.save_stove(actor=request.actor, study=study, stove=form.row())):
        messages.success(request, _("Saved."))
        return redirect("study", study.pk)
    return render(request, "studies/add_set.html", {"study": study, "form": form})


@staff
@guarded
def stove(request: MemberRequest, study_id: UUID, sampled_id: UUID) -> HttpResponse:
    study = find_study(request, study_id)
    # The form changes its own copy, also when it is refused.
    shown, edited = (get_object_or_404(study.stoves.all(), pk=sampled_id) for _copy in range(2))
    form = StoveForm(request.POST or None, study=study, instance=edited)
    if form.write(request, lambda: services.save_stove(actor=request.actor, study=study, stove=form.row())):
        messages.success(request, _("Saved."))
        return redirect("study", study.pk)
    context = {
        "study": study,
        "stove": shown,
        "form": form,
        "can_remove": study.is_editable and not services.was_issued(shown),
        "has_empty_set": services.has_empty_set(shown),
    }
    return render(request, "studies/stove.html", context)


@staff
@require_POST
@guarded
def remove_stove(request: MemberRequest, study_id: UUID, sampled_id: UUID) -> HttpResponse:
    study, with_set = find_study(request, study_id), "with_set" in request.POST
    if found := study.stoves.filter(pk=sampled_id).first():  # not after a double click
        press(request, study, lambda: services.remove_stove(actor=request.actor, stove=found, with_set=with_set))
        messages.success(request, _("Stove %(serial)s is removed from the study.") % {"serial": found.serial})
    return redirect("study", study.pk)
