"""A protocol that takes no logger files offers none, and refuses those that are sent."""

import pytest

from apps.imports.models import LogFile, LogSetup
from apps.operations.demo import made_up, made_up_cooking
from tests.site.routes import LOG


@pytest.mark.parametrize(("build", "offered"), [(made_up.rocket, True), (made_up_cooking.ucet, False)])
def test_pages_lead_to_logger_files_only_where_they_are_taken(lab, build, offered):
    test_set, browser = lab.draft(build()), lab.browser(lab.technician)
    sheet = f"/replicates/{test_set.replicates.first().pk}/"
    for page in (f"/sets/{test_set.pk}/", sheet):
        assert (f"{sheet}logs/" in browser.get(page, follow=True).text) == offered
    assert browser.get(f"{sheet}logs/").get("Location") == (None if offered else sheet)


def test_a_logger_file_is_refused_on_every_path(lab, upload):
    test_set, browser = lab.draft(made_up_cooking.cct(meals_each=1)), lab.browser(lab.technician)
    logs = f"/replicates/{test_set.replicates.first().pk}/logs/"
    for answer in (
        browser.post(logs, {"logs": upload.file("box.csv", LOG), "purpose": "exhaust"}),
        browser.post(f"{logs}settings/", {"pressure": "100"}),
        browser.get(f"{logs}outcome/"),
        lab.api(lab.technician).post(
            f"/api/v1/test-sets/{test_set.pk}/logs/", {"replicate": 1, "file": upload.file("box.csv", LOG)}
        ),
    ):
        assert (answer.status_code, "takes no logger files" in answer.text) == (409, True)
    assert not LogFile.objects.exists()
    assert not LogSetup.objects.exists()
