"""A study goes through the machinery of reports. All figures are made up."""

import hashlib
import io
import json
import zipfile

import jsonschema
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from apps.accounts.audit import Actor, Refused
from apps.accounts.models import Role
from apps.operations import backup, losses, trial
from apps.operations import issued as register
from apps.review import numbering, sharing, steps
from apps.review.numbering_models import LostReport
from apps.studies import issuing
from apps.studies.issued_models import StudyReport
from tests.review.test_customer_privacy import content
from tests.studies.issued import PHONE, approval_form, issue, press, reissue, small_study, stove_test


def test_a_study_takes_every_step_and_its_number_from_the_labs_one_sequence(lab):
    study, _ = small_study(lab)
    technician, manager = lab.browser(lab.technician), lab.browser(lab.manager)
    assert "the study's status is “Draft”" in press(manager, study, "approve")
    press(technician, study, "submit")
    assert reverse("study-review", args=[study.pk]) in manager.get("/").text
    assert "Give a reason." in press(manager, study, "return")
    press(manager, study, "return", reason="Say how they were chosen")
    assert (study.state, study.return_comment) == ("returned", "Say how they were chosen")
    for step, state in (("submit", "submitted"), ("recall", "draft"), ("submit", "submitted")):
        press(technician, study, step)
        assert study.state == state
    assert "Draft: not approved" in technician.get(reverse("study-pdf", args=[study.pk]), follow=True).text

    assert "-0003, revision 1" in press(manager, study, "approve", **approval_form(manager, study))
    assert lab.issue(stove_test("LATER", 1.1)).sequence == 4
    press(technician, study, "correct", reason="A slip")
    press(technician, study, "cancel-correction")
    assert (study.state, study.correction_reason) == ("approved", "")
    press(manager, study, "withdraw", reason="Wrong stoves")
    first = study.reports.get()
    assert (study.state, first.status, first.withdrawal_reason) == ("withdrawn", "withdrawn", "Wrong stoves")
    press(technician, study, "correct", reason="The right stoves")
    second = issue(lab, study)
    assert (second.number, second.revision) == (first.number, 2)
    assert second.content["issue"]["correction_reason"] == "The right stoves"
    for change in (second.save, second.delete, study.reports.all().delete):
        with pytest.raises(TypeError):
            change()


def test_only_what_the_manager_saw_is_frozen(lab, monkeypatch):
    study, reports = small_study(lab)
    manager = lab.browser(lab.manager)
    press(manager, study, "submit")
    seen = approval_form(manager, study)
    corrected = reissue(lab, reports[0].test_set)
    for form in (seen, seen | {"seal": ""}):
        assert "has changed since you opened the page" in press(manager, study, "approve", **form)

    draw = issuing._draw

    def withdrawn_meanwhile(*arguments):
        drawn = draw(*arguments)
        lab.act("withdraw", reports[1].test_set)
        return drawn

    with monkeypatch.context() as patched:
        patched.setattr(issuing, "_draw", withdrawn_meanwhile)
        assert "has changed since you opened" in press(manager, study, "approve", **approval_form(manager, study))
    press(manager, study, "approve", **approval_form(manager, study))
    assert not study.reports.exists()  # a stove has no approved report, and nobody has said why

    press(manager, study, "recall")
    press(manager, study, "submit")
    assert study.state == "draft"
    study.stoves.filter(serial="S2").update(left_out="It cracked on the bench")
    report = issue(lab, study)
    assert list(report.rests_on.all()) == [corrected]
    assert "It cracked on the bench" in manager.get(reverse("study-report", args=[report.pk])).text


def test_a_manager_approves_their_own_study_only_where_the_lab_allows_it(lab):
    study, _ = small_study(lab)
    study.entered_by.add(lab.manager)
    with pytest.raises(Refused, match="another manager must approve"):
        issue(lab, study)
    lab.lab.allow_self_approval = True
    lab.lab.save()
    manager = lab.browser(lab.manager)
    assert "No second person checked" in press(manager, study, "approve", **approval_form(manager, study))


@pytest.mark.parametrize("ended", ["superseded", "withdrawn"])
def test_it_is_flagged_everywhere_until_it_is_corrected(lab, ended):
    """A stove's report is superseded, or the baseline's withdrawn."""
    study, reports = small_study(lab, with_baseline=True)
    report = issue(lab, study, share_with_customer=True)
    sharing.share(actor=Actor.of(lab.manager), report=report, public=True, partners=[lab.partner])
    manager, partner, api = lab.browser(lab.manager), lab.browser(lab.partner), lab.api(lab.partner)

    def flags(issued):
        pages = [
            *(manager.get(url) for url in ("/", reverse("studies"), reverse("study", args=[study.pk]))),
            *(partner.get(reverse(name)) for name in ("reports", "study-reports")),
            partner.get(reverse("study-report", args=[issued.pk])),
            Client().get(reverse("public-studies")),
            *(Client().get(reverse(name, args=[issued.key])) for name in ("verify", "public-report")),
        ]
        return {
            *("Flagged" in page.text for page in pages),
            "This report is current." not in pages[-2].text,
            b"Flagged" in content(partner.get(reverse("study-report-xlsx", args=[issued.pk]))),
            api.get(f"/api/v1/study-reports/{issued.pk}/").json()["flagged"],
            bool(api.get("/api/v1/study-reports/?flagged=true").json()["results"]),
            not api.get("/api/v1/study-reports/?flagged=false").json()["results"],
            lab.api(lab.technician).get("/api/v1/studies/").json()["results"][0]["flagged"],
        }

    assert flags(report) == {False}
    pdf = api.get(f"/api/v1/study-reports/{report.pk}/pdf/")
    cursor = api.get("/api/v1/study-changes/").json()["cursor"]
    if ended == "superseded":
        reissue(lab, (cause := reports[0]).test_set)
    else:
        cause = study.baseline_set.reports.get()
        lab.act("withdraw", study.baseline_set, reason="A private reason")
    assert flags(report) == {True}
    (change,) = api.get(f"/api/v1/study-changes/?cursor={cursor}").json()["results"]
    assert change["event"] == "flagged"
    assert change["report"]["flagged_by"] == [{"number": cause.number, "revision": 1, "status": ended}]
    again = api.get(f"/api/v1/study-reports/{report.pk}/pdf/", headers={"If-None-Match": pdf["ETag"]})
    assert again.getvalue() == pdf.getvalue() and "flagged" in again["Content-Disposition"]

    press(manager, study, "correct", reason="A report under it has changed")
    assert "nothing has changed can be cancelled" in press(manager, study, "cancel-correction")
    assert "Flagged" in manager.get("/").text
    if ended == "withdrawn":
        reissue(lab, study.baseline_set)
    assert flags(issue(lab, study)) == {False}
    assert "Superseded" in Client().get(reverse("verify", args=[report.key])).text


def test_sharing_a_study_shares_nothing_else(lab):
    study, reports = small_study(lab, with_baseline=True)
    report, stranger = issue(lab, study), lab.member("stranger", Role.PARTNER)
    page, public_page = reverse("study-report", args=[report.pk]), reverse("public-report", args=[report.key])
    assert lab.browser(lab.partner).get(page).status_code == Client().get(public_page).status_code == 404
    assert lab.api(lab.partner).get("/api/v1/study-changes/").json()["results"] == []
    assert study.title not in Client().get(reverse("verify", args=[report.key])).text
    lab.browser(lab.manager).post(
        reverse("study-share", args=[report.pk]), {"partners": [lab.partner.pk], "public": "on"}
    )

    hidden = [
        "HIDDEN",
        *(str(value) for each in report.rests_on.all() for value in (each.key, each.pk, each.test_set_id)),
    ]
    files = ("", "-pdf", "-public-pdf", "-json", "-xlsx")
    with_contact = set()
    for user in (lab.partner, stranger):
        browser, api = lab.browser(user), lab.api(user)
        answers = {name: browser.get(reverse(f"study-report{name}", args=[report.pk])) for name in files}
        answers |= {end: api.get(f"/api/v1/study-reports/{report.pk}/{end}") for end in ("pdf/", "frozen/", "xlsx/")}
        answers["rest"] = api.get(f"/api/v1/study-reports/{report.pk}/")
        answers |= {
            name: Client().get(reverse(name, args=[report.key]))
            for name in ("public-report", "public-pdf", "public-json")
        }
        for name, answer in answers.items():
            text = content(answer).decode(errors="replace")
            assert [each for each in hidden if each in text] == [], name
            with_contact |= {(user, name)} if PHONE in text else set()
        assert browser.get(reverse("report", args=[reports[0].pk])).status_code == 404
        assert [api.get(f"/api/v1/{path}/").json()["results"] for path in ("reports", "changes")] == [[], []]
    assert with_contact == {(lab.partner, name) for name in ("", "-pdf", "pdf/", "rest")}

    components = json.loads(Client().get("/api/v1/schema/", headers={"Accept": "application/json"}).text)["components"]
    for name, answer in (("StudyReportDetail", answers["rest"]), ("StudyFeed", api.get("/api/v1/study-changes/"))):
        jsonschema.validate(answer.json(), {"$ref": f"#/components/schemas/{name}", "components": components})
    frozen = answers["frozen/"].getvalue()
    assert hashlib.sha256(frozen).hexdigest() == answers["rest"].json()["sha256"]
    assert list(json.loads(frozen)["study"]["baseline"]["tested"]["means"]) == [study.metric]
    checked = Client().post(reverse("verify", args=[report.key]), {"file": SimpleUploadedFile("f.json", frozen)})
    assert "exactly the one" in checked.text


def test_staff_read_a_studys_figures_for_any_metric_over_rest(lab):
    study, reports = small_study(lab)
    api, url = lab.api(lab.technician, ["tests:read"]), f"/api/v1/studies/{study.pk}/"
    assert [stove["test_set"] for stove in api.get(url).json()["stoves"]] == [str(each.test_set_id) for each in reports]
    means = [each.results["summary"]["cold_start"]["firepower_w"]["mean"] for each in reports]
    results = api.get(f"{url}results/?metric=cold_start.firepower_w").json()["results"]
    assert results["overall"]["mean"] == pytest.approx(sum(means) / 2)
    refused = api.get(f"{url}results/?metric=smell")
    assert refused.status_code == 400 and "smell" in refused.text
    assert api.get("/api/v1/study-reports/").status_code == 403
    assert lab.api(lab.technician, ["reports:read"]).get(url).status_code == 403


def test_a_backup_holds_a_study_and_a_restore_names_the_revision_that_it_loses(lab, tmp_path):
    study, reports = small_study(lab)
    first, archive = issue(lab, study), io.BytesIO()
    backup.write_backup(archive)
    assert {f"files/{first.file_sha256}", f"files/{first.public_file_sha256}"} <= set(
        zipfile.ZipFile(archive).namelist()
    )
    steps.take("correct", actor=Actor.of(lab.manager), reviewed=study, reason="A slip")
    second = issue(lab, study)
    assert register.registered()[second.key]["code"] == study.title

    before = losses.look_back()
    with trial.database_in(tmp_path) as restored:
        trial.try_out(archive, restored)
        kept = StudyReport.objects.using(restored.alias).get()
        assert (kept.frozen, set(kept.rests_on.all())) == (first.frozen, set(reports))
        assert losses.carry_over(before, restored)[str(lab.lab.pk)].lost == [f"{second} (Made-up study)"]

    LostReport.objects.create(**register.registered()[second.key] | {"key": "lost", "revision": 3})
    assert numbering.next_number(lab.lab, study, second.created_at) == (3, second.number, 4)
    assert "lost its record" in Client().get(reverse("verify", args=[second.key])).text
    LostReport.objects.create(**register.registered()[reports[0].key] | {"key": "lost too", "revision": 2})
    assert study.reports.flagged().get() == second
