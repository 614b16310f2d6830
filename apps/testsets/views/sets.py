"""Starting and arranging test sets."""

from typing import Any
from uuid import UUID, uuid4

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts import audit
from apps.accounts.access import MemberRequest, staff, wants_json
from apps.accounts.form_parts import key_field
from apps.accounts.guard import Stale, guarded, press
from apps.accounts.names import named
from apps.accounts.services import hold_lab
from apps.catalog.forms import FuelForm, StoveForm
from apps.catalog.models import Stove
from apps.catalog.services import save_stove
from apps.reports.report import overview

from .. import catalog_fuels, progress, services
from .. import equipment as copying
from ..forms import CatalogChoiceForm, InstrumentsForm, NewTestSetForm
from ..models import TestSet
from ..seen import READINGS, STAGE, unspent_key
from . import current, find_replicate, find_set
from .listing import listing  # noqa: F401  (released here)


def _stove_named(request: MemberRequest, name: str) -> Stove:
    hold_lab(request.user.lab)
    stove: Stove | None = named(Stove.objects.visible_to(request.user), name)
    if stove is None:
        save_stove(actor=request.actor, stove=(stove := Stove(name=name)))
    elif stove.name != name:
        messages.warning(request, _("The catalog has this stove as “%(name)s”, so that one is used.") % {"name": stove})
    return stove


def _start(request: MemberRequest, given: dict[str, Any], key: UUID | None) -> TestSet:
    lab = request.user.lab
    general = {
        "code": given["code"],
        "start_date": given["start_date"] and given["start_date"].isoformat(),
        "testers": request.user.name,
        "location": lab.name,
        "country": lab.country or None,
    }
    stove = _stove_named(request, given["new_stove"]) if given["new_stove"] else given["stove"]
    return services.start_test_set(
        actor=request.actor,
        protocol=given["protocol"],
        general=general,
        stove=stove,
        fuel=given["fuel"],
        customer=given["customer"],
        key=key,
    )


@staff
@guarded
def new(request: MemberRequest) -> HttpResponse:
    chosen = {name: request.GET[name] for name in ("stove", "protocol", "customer") if name in request.GET}
    form = NewTestSetForm(request.user, request.POST or None, initial={"start_date": timezone.localdate(), **chosen})
    if test_set := form.write(request, lambda: _start(request, form.cleaned_data, form.row_id)):
        return redirect("general", test_set.pk)
    return render(
        request,
        "form_page.html",
        {
            "form": form,
            "title": _("New test set"),
            "submit": _("Start the test set"),
            "lead": _("A stove or a fuel can also be added or changed later."),
        },
    )


@staff
def detail(request: MemberRequest, set_id: UUID) -> HttpResponse:
    test_set = find_set(request, set_id)
    found = current(test_set)
    replicates = list(test_set.replicates.all())
    last = replicates[-1] if replicates else None
    removable = last if last and test_set.is_editable and not services.holds_readings(last) else None
    standing = progress.of_set(test_set, replicates, *found) if found else []
    by_number = {each.replicate.number: each for each in standing}
    context = {
        "set": test_set,
        "results": found[1] if found else None,
        "progress": standing,
        "replicates": replicates,
        "key": uuid4(),
        "replicate_rows": [(each, by_number.get(each.number), each == removable) for each in replicates],
        "can_add_replicate": test_set.is_editable,
        "can_submit": test_set.is_editable and bool(replicates),
        "can_delete": test_set.is_editable and not test_set.ever_approved,
    }
    return render(request, "testsets/detail.html", context | (overview(*found) if found else {}))


def _copy_from_catalog(request: MemberRequest, test_set: TestSet, form: Any) -> None:
    """Copying replaces the set's stove or fuel, so its author must have seen the one that it replaces."""
    actor = request.actor

    def choose() -> None:
        if isinstance(form, StoveForm):
            stove = form.write(
                request, lambda: save_stove(actor=actor, stove=form.row(), photos=form.cleaned_data["photos"])
            )
            chosen = {"stove": stove}
        elif isinstance(form, FuelForm):
            chosen = {"fuel": form.write(request, lambda: audit.save(actor, form.row()))}
        else:
            chosen = form.cleaned_data
        if not form.errors:
            copying.choose(actor=actor, test_set=test_set, **chosen)

    parts = [form.prefix] if form.prefix else [name for name, row in form.cleaned_data.items() if row]
    fuels = (test_set.cells.get(f"{group}.name") for group in catalog_fuels.groups(test_set.method))
    stale = _(
        "This test set's stove or fuel was changed after you opened the page. It has “%(stove)s” and “%(fuel)s”. Send the form again to use yours."
    ) % {"stove": test_set.stove_name or "–", "fuel": ", ".join(filter(None, fuels)) or "–"}
    try:
        press(request, test_set, choose, about=parts, stale=stale)
    except Stale:
        form.add_error(None, stale)


@staff
@guarded
def equipment(request: MemberRequest, set_id: UUID) -> HttpResponse:
    """Choose the stove, the fuel and the instruments, or add a stove or a fuel on the spot."""
    test_set, user = find_set(request, set_id), request.user
    sent = request.POST.get("form", "")
    data = {sent: request.POST}
    forms: dict[str, Any] = {
        "choice": CatalogChoiceForm(user, data.get("choice"), test_set=test_set),
        "stove": StoveForm(data.get("stove"), request.FILES if sent == "stove" else None, prefix="stove", lab=user.lab),
        "fuel": FuelForm(data.get("fuel"), prefix="fuel", lab=user.lab),
        "instruments": InstrumentsForm(user, data.get("instruments"), test_set=test_set),
    }
    if (form := forms.get(sent)) and form.is_valid():
        if sent == "instruments":
            form.write(
                request,
                lambda: copying.link_instruments(
                    actor=request.actor, test_set=test_set, instruments=form.cleaned_data[sent]
                ),
            )
        else:
            _copy_from_catalog(request, test_set, form)
        if not form.errors:
            messages.success(request, _("Saved."))
            return redirect("equipment", test_set.pk)
    return render(request, "testsets/equipment.html", {"set": find_set(request, set_id), **forms})


@staff
@require_POST
def add_replicate(request: MemberRequest, set_id: UUID) -> HttpResponse:
    test_set = find_set(request, set_id)
    try:
        key = key_field().clean(request.POST.get("key"))
    except ValidationError:
        key = None
    if key and not wants_json(request):
        key = unspent_key(request, test_set, key)
    return redirect("replicate", services.add_replicate(actor=request.actor, test_set=test_set, key=key).pk)


@staff
@require_POST
def remove_replicate(request: MemberRequest, replicate_id: UUID) -> HttpResponse:
    replicate = find_replicate(request, replicate_id)
    services.remove_replicate(actor=request.actor, replicate=replicate)
    return redirect("set", replicate.test_set_id)


@staff
@require_POST
@guarded
def set_deleted(request: MemberRequest, set_id: UUID, deleted: bool) -> HttpResponse:
    test_set = find_set(request, set_id)
    press(
        request,
        test_set,
        lambda: services.set_deleted(actor=request.actor, test_set=test_set, deleted=deleted),
        about=(STAGE, READINGS),
        stale=_("The test set has changed since you opened it. Review it again."),
    )
    return redirect("set", set_id)
