from django.urls import path
from django.views.decorators.cache import cache_page
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.routers import SimpleRouter

from .views import catalog, reports, studies, testsets, upload_forms

app_name = "api"

router = SimpleRouter(use_regex_path=False)
router.register("stoves", catalog.Stoves, "stoves")
router.register("fuels", catalog.Fuels, "fuels")
router.register("instruments", catalog.Instruments, "instruments")
router.register("customers", catalog.Customers, "customers")
router.register("test-sets", testsets.TestSets, "test-sets")
router.register("reports", reports.Reports, "reports")
router.register("changes", reports.Changes, "changes")
router.register("studies", studies.Studies, "studies")
router.register("study-reports", studies.StudyReports, "study-reports")
router.register("study-changes", studies.StudyChanges, "study-changes")
router.register("inventory-submissions", reports.Submissions, "submissions")
router.register("upload-forms", upload_forms.UploadForms, "upload-forms")

urlpatterns = [
    path(
        "schema/",
        cache_page(3600)(SpectacularAPIView.as_view(content_negotiation_class=DefaultContentNegotiation)),
        name="schema",
    ),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    *router.urls,
]
