from django.urls import path

from . import views

urlpatterns = [
    path("inventory/", views.listing, name="submissions"),
    path("inventory/all.<slug:kind>", views.download, name="export-submissions"),
    path("inventory/<uuid:submission_id>.<slug:kind>", views.download, name="submission-file"),
    path("reports/<uuid:report_id>/inventory/", views.edit, name="edit-submission"),
    path("reports/<uuid:report_id>/upload-form/", views.upload_form, name="upload-form"),
    path("reports/<uuid:report_id>/upload-form/csv/", views.upload_file, name="upload-file"),
]
