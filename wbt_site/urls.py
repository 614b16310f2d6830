from django.urls import include, path

from . import pages

urlpatterns = [
    path("sw.js", pages.service_worker, name="service-worker"),
    path("", include("apps.operations.urls")),
    path("api/v1/", include("apps.api.urls")),
    *(
        path("", include(f"apps.{app}.urls"))
        for app in ("accounts", "jobs", "catalog", "testsets", "imports", "studies", "review", "inventory")
    ),
]

handler400, handler403, handler404, handler500 = pages.bad_request, pages.forbidden, pages.not_found, pages.server_error
