"""The customers' pages. They hold contact details, so they are for the lab's staff alone."""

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


@staff
@guarded
def customer(request: MemberRequest, customer_id: UUID | None = None) -> HttpResponse:
    known = get_object_or_404(Customer.objects.visible_to(request.user), pk=customer_id) if customer_id else None
    context = {"customer": known, "title": known.name if known else _("Add a customer")}
    form = CustomerForm(request.POST or None, instance=known, lab=request.user.lab)
    if saved := form.write(request, lambda: audit.save(request.actor, form.row())):
        messages.success(request, _("Saved."))
        return redirect("customer", saved.pk)
    test_sets = known.test_sets.filter(deleted=False).defer("cells", "search_text") if known else None
    page = None if test_sets is None else page_of(request, test_sets.order_by("-created_at"))
    return render(request, "catalog/customer.html", context | {"form": form, "page": page})
