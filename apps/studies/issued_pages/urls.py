from typing import Any

from django.urls import path

from apps.review.views import issued

from ..issued_models import StudyReport
from . import reading, reviewing

_STUDY, _REPORT = "studies/<uuid:study_id>", "reports/studies/<uuid:report_id>"
_ISSUED: dict[str, Any] = {"model": StudyReport}

urlpatterns = [
    path(f"{_STUDY}/review/", reviewing.review, name="study-review"),
    path(f"{_STUDY}/submit/", reviewing.act, {"action": "submit"}, name="study-submit"),
    path(f"{_STUDY}/recall/", reviewing.act, {"action": "recall"}, name="study-recall"),
    path(f"{_STUDY}/correct/", reviewing.act, {"action": "correct"}, name="study-correct"),
    path(f"{_STUDY}/cancel-correction/", reviewing.act, {"action": "cancel"}, name="study-cancel-correction"),
    path(f"{_STUDY}/return/", reviewing.decide, {"action": "return"}, name="study-return"),
    path(f"{_STUDY}/withdraw/", reviewing.decide, {"action": "withdraw"}, name="study-withdraw"),
    path(f"{_STUDY}/approve/", reviewing.approve, name="study-approve"),
    path(f"{_STUDY}/report.pdf", reviewing.draft_pdf, name="study-pdf"),
    path("reports/studies/", reading.listing, name="study-reports"),
    path(f"{_REPORT}/", reading.detail, name="study-report"),
    path(f"{_REPORT}/report.pdf", issued.download, _ISSUED | {"kind": "pdf"}, name="study-report-pdf"),
    path(f"{_REPORT}/public-copy.pdf", issued.public_copy, _ISSUED, name="study-report-public-pdf"),
    path(f"{_REPORT}/frozen.json", issued.download, _ISSUED | {"kind": "json"}, name="study-report-json"),
    path(f"{_REPORT}/results.xlsx", issued.download, _ISSUED | {"kind": "xlsx"}, name="study-report-xlsx"),
    path(f"{_REPORT}/share/", issued.share, _ISSUED, name="study-share"),
    path("public/studies/", reading.public_listing, name="public-studies"),
]
