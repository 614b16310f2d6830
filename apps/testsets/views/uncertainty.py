"""The page of a test set's uncertainties."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.access import MemberRequest, staff
from apps.accounts.guard import guarded, press
from apps.accounts.tabs import Tab

from .. import equipment, uncertainty
from ..models import Replicate, TestSet
from ..seen import READINGS
from ..uncertainty_form import OwnUncertaintiesForm
from . import find_replicate, find_set


def _sheets(test_set: TestSet, shown: Replicate | None) -> list[Tab]:
    return [
        Tab(_("Test set"), reverse("uncertainty", args=[test_set.pk]), shown is None),
        *(
            Tab(str(each), reverse("replicate-uncertainty", args=[each.pk]), each == shown)
            for each in test_set.replicates.only("number", "test_set")
        ),
    ]


def _page(request: MemberRequest, test_set: TestSet, replicate: Replicate | None) -> HttpResponse:
    form = OwnUncertaintiesForm(test_set, replicate, request.POST or None)

    def save() -> None:
        uncertainty.save_own(actor=request.actor, test_set=test_set, replicate=replicate, values=form.values())

    if form.write(request, save):
        messages.success(request, _("Saved."))
        return redirect(request.path)
    context = {"set": test_set, "form": form, "sheets": _sheets(test_set, replicate)}
    return render(request, "testsets/uncertainty.html", context)


@staff
@guarded
def of_set(request: MemberRequest, set_id: UUID) -> HttpResponse:
    test_set = find_set(request, set_id)
    if request.POST.get("form") != "instruments":
        return _page(request, test_set, None)
    press(
        request,
        test_set,
        lambda: equipment.use_instruments_uncertainty(actor=request.actor, test_set=test_set),
        about=(READINGS,),
        stale=_("The test set has changed since you opened it. Review it again."),
    )
    messages.success(request, _("Saved."))
    return redirect("uncertainty", set_id)


@staff
@guarded
def of_replicate(request: MemberRequest, replicate_id: UUID) -> HttpResponse:
    replicate = find_replicate(request, replicate_id)
    return _page(request, replicate.test_set, replicate)
