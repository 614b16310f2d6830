"""What anything that is issued says of the lab, the customer and the approver (ISO/IEC 17025, 7.8.2.1 b, e and o)."""

import base64
from collections.abc import Mapping
from typing import Any

from apps.accounts import files
from apps.accounts.models import Lab, User
from apps.catalog.models import Customer

_OF_LAB = ("name", "address", "country", "phone", "email", "website", "accreditation")


def of_parties(lab: Lab, customer: Customer | None) -> dict[str, Any]:
    """Fit to be frozen, and so to be public: of the customer, only the name."""
    return {
        "lab": {name: getattr(lab, name) for name in _OF_LAB} | {"logo": lab.logo_sha256},
        "customer": {"name": customer.name if customer else ""},
    }


def of_approver(user: User | None) -> dict[str, str]:
    return {"approved_by": user.name if user else "", "approver_function": user.function if user else ""}


def logo_uri(particulars: Mapping[str, Any]) -> str:
    """Blank where there is none, or its file is lost."""
    sha256 = particulars["lab"].get("logo")
    if not sha256 or not (path := files.path_of(sha256)).exists():
        return ""
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()
