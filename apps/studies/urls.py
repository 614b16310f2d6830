from django.urls import include, path

from .pages import groups, stoves, studies

STUDY = "studies/<uuid:study_id>/"

urlpatterns = [
    path("studies/", studies.listing, name="studies"),
    path("studies/new/", studies.choose_protocol, name="new-study"),
    path("studies/new/<str:protocol>/", studies.new, name="start-study"),
    path(STUDY, studies.board, name="study"),
    path(f"{STUDY}settings/", studies.settings, name="study-plan"),
    path(f"{STUDY}delete/", studies.set_deleted, {"deleted": True}, name="delete-study"),
    path(f"{STUDY}restore/", studies.set_deleted, {"deleted": False}, name="restore-study"),
    path(f"{STUDY}groups/", groups.groups, name="study-groups"),
    path(f"{STUDY}groups/<uuid:group_id>/remove/", groups.remove_group, name="remove-study-group"),
    path(f"{STUDY}planner/", groups.planner, name="study-planner"),
    path(f"{STUDY}stoves/", stoves.paste, name="study-stoves"),
    path(f"{STUDY}stoves/add/", stoves.add_set, name="study-add-set"),
    path(f"{STUDY}stoves/<uuid:sampled_id>/", stoves.stove, name="study-stove"),
    path(f"{STUDY}stoves/<uuid:sampled_id>/remove/", stoves.remove_stove, name="remove-study-stove"),
    path(f"{STUDY}results/", studies.results, name="study-results"),
    path(f"{STUDY}history/", studies.history, name="study-history"),
    path("", include("apps.studies.issued_pages.urls")),
]
