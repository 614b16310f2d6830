from django.urls import path

from . import file_views, folder_views, import_views, log_views

urlpatterns = [
    path("import/", import_views.choose, name="import"),
    path("import/confirm/", import_views.confirm, name="confirm-import"),
    path("import/folders/", folder_views.folders, name="import-folders"),
    path("blank/<str:protocol>/readings.xlsx", import_views.blank_template, {"kind": "xlsx"}, name="blank-xlsx"),
    path("blank/<str:protocol>/readings.csv", import_views.blank_template, {"kind": "csv"}, name="blank-csv"),
    path("sets/<uuid:set_id>/readings.xlsx", import_views.set_template, {"kind": "xlsx"}, name="set-template"),
    path("replicates/<uuid:replicate_id>/logs/", log_views.logs, name="logs"),
    path("replicates/<uuid:replicate_id>/logs/outcome/", log_views.outcome, name="log-outcome"),
    path("replicates/<uuid:replicate_id>/logs/settings/", log_views.settings, name="log-settings"),
    path("logs/<uuid:log_id>/", file_views.log_file, name="log"),
    path("logs/<uuid:log_id>/original/", file_views.original, name="log-original"),
    path("logs/<uuid:log_id>/retry/", file_views.retry, name="retry-log"),
    path("logs/<uuid:log_id>/remove/", file_views.remove, name="remove-log"),
]
