"""The customers' pages. They hold contact details, so they are for the lab's staff alone."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from apps.accounts import audit
from apps.accounts.access import MemberRequest, staff
from apps.accounts.guard import guarded
from apps.accounts.paging import page_of

from .forms import CustomerForm
from .lists import listing
from .models import Customer


@staff
def customers(request: MemberRequest) -> HttpResponse:
    rows = Customer.objects.visible_to(request.user).select_related("partner")
    context = listing(request, rows, title=_("Customers"), add_route="new-customer", add_label=_("Add a customer"))
    return render(request, "catalog/customers.html", context)


def _stored(request: MemberRequest, known: Customer) -> dict[str, Any]:
    test_sets = known.test_sets.filter(deleted=False).defer("cells", "search_text").order_by("-created_at")
    return {"customer": known, "title": known.name, "contact": known.contact_lines, "page": page_of(request, test_sets)}


@staff
@guarded
def customer(request: MemberRequest, customer_id: UUID | None = None) -> HttpResponse:
    known = get_object_or_404(Customer.objects.visible_to(request.user), pk=customer_id) if customer_id else None
    context = _stored(request, known) if known else {"title": _("Add a customer")}  # before the form changes it
    form = CustomerForm(request.POST or None, instance=known, lab=request.user.lab)
    if saved := form.write(request, lambda: audit.save(request.actor, form.row())):
        messages.success(request, _("Saved."))
        return redirect("customer", saved.pk)
    is_unfolded = form.is_bound or not context.get("contact")
    return render(request, "catalog/customer.html", context | {"form": form, "is_unfolded": is_unfolded})
