"""A draft report as a PDF, which is made again only when something in it has changed."""

import hashlib
import json
from collections.abc import Callable
from typing import Any

from django.db.models import prefetch_related_objects
from django.http import HttpResponseBase
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.accounts import files
from apps.accounts.models import User
from apps.engine.language.words import N_
from apps.engine.readings.document import Document
from apps.jobs import kept
from apps.jobs.views import answer, pdf_job
from apps.protocols.results import Results
from apps.reports import pdf
from apps.testsets.models import TestSet

from . import issuing
from .particulars import contact_of


def _key(test_set: TestSet, document: Document, results: Results) -> str:
    """The hash of all that a draft is drawn from: the things themselves, so that no change need remember to say so."""
    particulars = issuing.draft_particulars(test_set)
    pictures = filter(None, [particulars["lab"]["logo"], *particulars["photos"]])
    sources = [
        test_set.pk,
        document.model_dump_json(),
        results,
        particulars,
        contact_of(test_set.customer),
        [files.path_of(name).exists() for name in pictures],
        translation.get_language(),
        timezone.get_current_timezone_name(),
        timezone.localdate(),
        kept.product(),
    ]
    return hashlib.sha256(json.dumps(sources, default=str).encode()).hexdigest()


def _named(printed: pdf.Printed, test_set: TestSet) -> tuple[pdf.Printed, str, str]:
    return printed, str(test_set), _("draft")


@pdf_job(N_("Making the PDF"))
def print_draft(test_set: TestSet, document: Document, results: Results) -> tuple[pdf.Printed, str, str]:
    """One that shows boxes is not kept, since a font may be installed for them."""
    key = _key(test_set, document, results)
    printed = issuing.draft_pdf(test_set, document, results)
    if pdf.is_archival(printed) and key == _key(test_set, document, results):
        kept.write(key, printed.content)
    return _named(printed, test_set)


def respond(
    request: Any,
    test_set: TestSet,
    current: Callable[[TestSet], tuple[Document, Results]],
    *,
    owner: User,
    origin: str = "",
    always_wait: bool = False,
) -> HttpResponseBase:
    """The caller has found the set among those that `owner` may see. `current` waits for its results, or refuses."""
    prefetch_related_objects([test_set], "replicates")  # logged series are slow to load, and are needed twice
    document, results = current(test_set)
    key = _key(test_set, document, results)
    if content := kept.read(key):
        return pdf.respond(*_named(pdf.Printed(content, "pdf"), test_set))
    started = print_draft.start(test_set, document, results, owner=owner, origin=origin, same_as=key)
    return answer(request, started, always_wait=always_wait)
