"""Choosing a test set's customer, or adding one on the spot."""

from uuid import UUID

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from apps.accounts import audit
from apps.accounts.access import MemberRequest, staff
from apps.accounts.guard import guarded
from apps.catalog.forms import CustomerForm
from apps.catalog.models import Customer

from .. import equipment, services
from ..forms import CustomerChoiceForm
from ..models import State
from . import find_set


@staff
@guarded
def choose(request: MemberRequest, set_id: UUID) -> HttpResponse:
    test_set, actor = find_set(request, set_id), request.actor
    posted = {request.POST.get("form"): request.POST}
    choice = CustomerChoiceForm(request.user, posted.get("choice"), test_set=test_set)
    addition = CustomerForm(posted.get("addition"), prefix="customer", lab=actor.lab)

    def use(customer: Customer | None) -> None:
        equipment.choose_customer(actor=actor, test_set=test_set, customer=customer)

    def add() -> None:
        audit.save(actor, added := addition.row())
        use(added)

    if addition.is_valid():
        with transaction.atomic():
            services.lock(test_set)  # before the lab's lock, which the form takes: approval takes them in this order
            addition.write(request, add)
    if addition.is_valid() or choice.write(request, lambda: use(choice.cleaned_data["customer"])):
        messages.success(request, _("Saved."))
        return redirect("review" if test_set.state == State.SUBMITTED else "set-customer", set_id)
    context = {"choice": choice, "addition": addition, "may_choose": equipment.may_choose_customer(actor, test_set)}
    return render(request, "testsets/customer.html", context | {"set": test_set})
