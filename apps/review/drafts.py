"""A draft report as a PDF."""

from django.utils.translation import gettext as _

from apps.engine.language.words import N_
from apps.engine.readings.document import Document
from apps.jobs.views import pdf_job
from apps.protocols.results import Results
from apps.reports import pdf
from apps.testsets.models import TestSet

from .issuing import draft_pdf


@pdf_job(N_("Making the PDF"))
def print_draft(test_set: TestSet, document: Document, results: Results) -> tuple[pdf.Printed, str, str]:
    return draft_pdf(test_set, document, results), str(test_set), _("draft")
