from django.urls import path

from .stoves.views import trend_csv
from .views import comparing, draft, home, issued, reviewing, steps

urlpatterns = [
    path("", home.home, name="home"),
    path("sets/<uuid:set_id>/review/", reviewing.review, name="review"),
    path("sets/<uuid:set_id>/review/checklist/", reviewing.judge_set, name="judge-set"),
    path("replicates/<uuid:replicate_id>/judgement/", reviewing.judge_replicate, name="judge-replicate"),
    path("sets/<uuid:set_id>/submit/", steps.act, {"action": "submit"}, name="submit"),
    path("sets/<uuid:set_id>/recall/", steps.act, {"action": "recall"}, name="recall"),
    path("sets/<uuid:set_id>/correct/", steps.act, {"action": "correct"}, name="correct"),
    path("sets/<uuid:set_id>/cancel-correction/", steps.act, {"action": "cancel"}, name="cancel-correction"),
    path("sets/<uuid:set_id>/return/", steps.decide, {"action": "return"}, name="return"),
    path("sets/<uuid:set_id>/withdraw/", steps.decide, {"action": "withdraw"}, name="withdraw"),
    path("sets/<uuid:set_id>/approve/", reviewing.approve, name="approve"),
    path("sets/<uuid:set_id>/report/", draft.draft_report, {"kind": "page"}, name="set-report"),
    path("sets/<uuid:set_id>/report.pdf", draft.draft_report, {"kind": "pdf"}, name="set-pdf"),
    path("stoves/<uuid:stove_id>/over-time.csv", trend_csv, name="stove-trend-csv"),
    path("reports/", issued.listing, name="reports"),
    path("reports/results.csv", issued.export, name="export-reports"),
    path("reports/<uuid:report_id>/", issued.detail, name="report"),
    path("reports/<uuid:report_id>/report.pdf", issued.download, {"kind": "pdf"}, name="report-pdf"),
    path("reports/<uuid:report_id>/public-copy.pdf", issued.public_copy, name="report-public-copy"),
    path("reports/<uuid:report_id>/frozen.json", issued.download, {"kind": "json"}, name="report-json"),
    path("reports/<uuid:report_id>/results.xlsx", issued.download, {"kind": "xlsx"}, name="report-xlsx"),
    path("reports/<uuid:report_id>/results.csv", issued.download, {"kind": "csv"}, name="report-csv"),
    path("reports/<uuid:report_id>/share/", issued.share, name="share"),
    path("verify/<slug:key>/", issued.verify, name="verify"),
    path("public/", issued.public_listing, name="public"),
    path("public/<slug:key>/", issued.public_report, {"kind": "page"}, name="public-report"),
    path("public/<slug:key>/report.pdf", issued.public_report, {"kind": "pdf"}, name="public-pdf"),
    path("public/<slug:key>/frozen.json", issued.public_report, {"kind": "json"}, name="public-json"),
    path("compare/", comparing.compare, {"kind": "page"}, name="compare"),
    path("compare/comparison.pdf", comparing.compare, {"kind": "pdf"}, name="compare-pdf"),
    path("compare/planner/", comparing.planner, name="planner"),
    path("compare/scatter/", comparing.scatter, name="scatter"),
]
