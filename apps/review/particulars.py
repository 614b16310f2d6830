"""What anything that is issued says of the lab, the customer and the approver (ISO/IEC 17025, 7.8.2.1 b, e and o).

What is frozen may become public, so it holds only the customer's name. The contact details are kept beside it, and
what has any is printed twice: in full, and as a public copy without them.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts import files
from apps.accounts.models import Lab, User
from apps.catalog.models import Customer
from apps.reports import particulars as printed
from apps.reports import pdf
from apps.reports.pdf import Printed
from apps.reports.report import qr_code

from .models import Issued

_OF_LAB = ("name", "address", "country", "phone", "email", "website", "accreditation")
customer_name = printed.customer


class Blank(NamedTuple):
    """An item that a report should hold and lacks, and where it is entered, if the reader may go there."""

    label: str
    url: str


class Copies(NamedTuple):
    """Stored files, by their hashes. `public` is blank where the full one has no contact details to hide."""

    full: str
    public: str
    kind: str


def of_parties(lab: Lab, customer: Customer | None) -> dict[str, Any]:
    return {
        "lab": {name: getattr(lab, name) for name in _OF_LAB} | {"logo": lab.logo_sha256},
        "customer": {"name": customer.name if customer else ""},
    }


def of_approver(user: User | None) -> dict[str, str]:
    return {"approved_by": user.name if user else "", "approver_function": user.function if user else ""}


def contact_of(customer: Customer | None) -> list[str]:
    return customer.contact_lines if customer else []


def logo_uri(particulars: Mapping[str, Any]) -> str:
    return files.png_uri(particulars["lab"].get("logo", ""))


def marks(particulars: Mapping[str, Any], sha256: str) -> dict[str, Any]:
    """For a template: the logo, and once it is issued, the hash and the QR code."""
    url = particulars.get("verify_url")
    return {"sha256": sha256, "qr": url and qr_code(url), "logo": logo_uri(particulars)}


def print_issue(
    template: str, context: Mapping[str, Any], particulars: Mapping[str, Any], issued: Issued | None
) -> Printed:
    """A draft, or with `issued`, a file that carries its frozen JSON."""
    return pdf.print_page(
        template,
        context,
        attachment=issued.frozen.encode() if issued else None,
        author=particulars["lab"]["name"],
        dated=issued.created_at if issued else None,
    )


def contact_context(contact: Sequence[str], *, in_full: bool) -> dict[str, Any]:
    """For a template: the contact details, or the mark of a copy that leaves them out."""
    if not contact:
        return {}
    return {"customer_contact": list(contact)} if in_full else {"public_copy": True}


def store_copies(contact: Sequence[str], draw: Callable[[dict[str, Any]], Printed]) -> Copies:
    """`draw` prints one copy, from what `contact_context` gives."""
    full = draw(contact_context(contact, in_full=True))
    public = files.store([draw(contact_context(contact, in_full=False)).content]) if contact else ""
    return Copies(files.store([full.content]), public, full.kind)


def blanks(reader: User, customer: Customer | None, choose_customer_at: str) -> Iterator[Blank]:
    if not reader.lab.address:
        yield Blank(_("The lab's address"), reverse("lab") + "#id_address" if reader.is_manager else "")
    if customer is None:
        yield Blank(_("Customer"), choose_customer_at)
    elif not customer.contact_lines:
        yield Blank(_("The customer's contact details"), reverse("customer", args=[customer.pk]))
