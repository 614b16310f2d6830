"""What the author of a button press has seen of a test set."""

import uuid
from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Any

from django.conf import settings
from django.db.models import Exists
from django.http import HttpRequest, HttpResponse

from apps.accounts.guard import aspects_of
from apps.accounts.models import AuditEntry, Route, User

from . import catalog_fuels, services
from .models import TestSet

STAGE, READINGS, REPORT = "stage", "readings", "report"
OPENED_COOKIE = "wbt_opened"
OPENED_KEPT = 20
OPENED_LIFE = timedelta(days=30)


@aspects_of.register
def _aspects(test_set: TestSet, user: User) -> dict[str, Any]:
    """People have seen what they typed themselves, though the page with the button may have been drawn before."""
    # A change made while the page is being drawn is not on it, and then this finds nothing.
    as_loaded = Exists(TestSet.objects.filter(pk=test_set.pk, revision=test_set.revision))
    by_others = (
        AuditEntry.objects.filter(as_loaded, test_set_id=test_set.pk)
        .exclude(user=user)
        .exclude(route=Route.LOG)
        .exclude(action=services.CLASHED)
    )
    return {
        STAGE: [test_set.state, test_set.deleted, test_set.submitted_at, test_set.correction_reason],
        READINGS: by_others.values_list("pk", flat=True).first(),
        REPORT: test_set.ever_approved and test_set.reports.filter(status="current").values_list("pk").first(),
        **{
            part: {path: value for path, value in test_set.cells.items() if path.startswith(f"{part}.")}
            for part in ("stove", *catalog_fuels.groups(test_set.method))
        },
    }


def _opened(request: HttpRequest) -> list[str]:
    return request.COOKIES.get(OPENED_COOKIE, "").split(".")


def _mark(replicate_id: uuid.UUID) -> str:
    return replicate_id.hex[-12:]


def notes_opening(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Has the browser note that it has shown this replicate. The cookie arrives with the page, so never before it."""

    @wraps(view)
    def noting(request: Any, replicate_id: uuid.UUID) -> HttpResponse:
        response = view(request, replicate_id)
        if request.method == "GET" and "text/html" in request.headers.get("Accept", ""):
            mark = _mark(replicate_id)
            marks = [mark, *(each for each in _opened(request) if each and each != mark)][:OPENED_KEPT]
            secure = settings.SESSION_COOKIE_SECURE
            response.set_cookie(
                OPENED_COOKIE, ".".join(marks), OPENED_LIFE, secure=secure, httponly=True, samesite="Lax"
            )
        return response

    return noting


def unspent_key(request: HttpRequest, test_set: TestSet, key: uuid.UUID) -> uuid.UUID:
    """The key for a press of "Add a replicate", which sends the same after Back as in a double click.

    Whoever has opened the replicate that the key made, or finds it in use, wants another. Each key has one
    successor, so a double click on the second press also makes one.
    """
    while made := test_set.replicates.filter(pk=key).first():
        successor = uuid.uuid5(key, "again")
        spent = _mark(key) in _opened(request) or services.holds_readings(made)
        if not (spent or test_set.replicates.filter(pk=successor).exists()):
            break
        key = successor
    return key
