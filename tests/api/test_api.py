import uuid

import pytest
from django.core.management import call_command
from django.utils import timezone

from apps.accounts.audit import Actor
from apps.accounts.models import AuditEntry, Role
from apps.operations.demo import made_up
from apps.operations.demo.made_up_cooking import cct, ucet
from apps.operations.demo.togo import togo
from apps.protocols import loading
from apps.review.sharing import share
from apps.testsets.models import TestSet
from tests.site.routes import LOG
from tests.support import BLANK, changed, results_of

JSON = "application/json"
SETS = "/api/v1/test-sets/"


@pytest.mark.parametrize(
    "data",
    [togo(), made_up.eptp(), made_up.pot_swap(), made_up.heating(), cct(), ucet()],
    ids=lambda data: data["protocol"],
)
def test_a_document_goes_in_and_comes_back_with_the_calculators_results(lab, data):
    api = lab.api(lab.technician)
    made = api.post(SETS, data, JSON)
    assert (made.status_code, api.post(SETS, data, JSON).status_code, TestSet.objects.count()) == (201, 200, 1)
    assert api.get(f"{made['Location']}document/").json() == loading.dump(loading.load(data))
    assert api.get(f"{made['Location']}results/").json() == results_of(data)
    assert (AuditEntry.objects.first().route, AuditEntry.objects.first().user) == ("api", lab.technician)


def test_every_error_has_one_format(lab):
    api = lab.api(lab.technician)
    answers = {
        400: api.post(SETS, changed(togo(), replicates__0__air=1), JSON),
        401: api.get(SETS, headers={"Authorization": "Bearer nope"}),
        403: lab.api(lab.partner).get(SETS),
        404: api.get("/api/v1/nothing/"),
        405: lab.api(lab.manager).delete(f"{SETS}{uuid.uuid4()}/"),
        413: api.post(SETS, "{}", JSON, CONTENT_LENGTH=str(2**30)),
        415: api.post(SETS, "x", "text/plain"),
    }
    for status, answer in answers.items():
        assert (answer.status_code, answer.json()["error"].keys()) == (status, {"code", "message", "problems"})
    assert answers[400].json()["error"]["problems"][0]["field"] == "replicates.0.air"


def test_an_idempotency_key_makes_a_retry_safe(lab):
    api, key = lab.api(lab.technician), {"Idempotency-Key": "bench-7"}
    assert [api.post(SETS, data, JSON, headers=key).status_code for data in (togo(), togo(), made_up.rocket())] == [
        201,
        200,
        409,
    ]
    assert [api.post("/api/v1/stoves/", {"name": "Jiko"}, JSON, headers=key).status_code for _ in range(2)] == [
        201,
        200,
    ]


def test_a_fuel_is_converted_and_checked_as_in_the_form(lab):
    api, fuel = (
        lab.api(lab.technician),
        {"name": "Teak", "calorific_value": 20_000, "calorific_kind": "gross", "calorific_basis": "dry"},
    )
    assert api.post("/api/v1/fuels/", fuel, JSON).json()["lhv_kj_kg"] == 18_680
    assert [
        api.post("/api/v1/fuels/", fuel | change, JSON).status_code
        for change in ({"calorific_basis": "as_received"}, {"lhv": 1}, {"ash_pct": "NaN"})
    ] == [400] * 3


def test_replacing_a_document_never_overwrites_newer_readings(lab):
    test_set, api = lab.draft(), lab.api(lab.technician)
    url, edited = f"{SETS}{test_set.pk}/document/", changed(togo(), replicates__0__air_c=20)
    tag = api.get(url)["ETag"]
    assert (api.put(url, edited, JSON).status_code, api.get(url, headers={"If-None-Match": tag}).status_code) == (
        428,
        304,
    )
    assert [api.put(url, edited, JSON, headers={"If-Match": tag}).status_code for _ in range(2)] == [200, 200]
    assert api.put(url, togo(), JSON, headers={"If-Match": tag}).status_code == 412
    assert (
        api.put(url, changed(edited, replicates__3=BLANK), JSON, headers={"If-Match": api.get(url)["ETag"]}).status_code
        == 409
    )
    assert AuditEntry.objects.filter(action="Readings changed").get().changes == {"replicates.0.air_c": [33, 20]}


def test_single_readings_merge_and_a_clash_saves_nothing(lab):
    test_set, api = lab.draft(), lab.api(lab.technician)

    def patch(**edits):
        return api.patch(
            f"{SETS}{test_set.pk}/readings/?replicate=2",
            {"edits": {path: {"text": text, "bases": [seen]} for path, (text, seen) in edits.items()}},
            JSON,
        )

    assert patch(air_c=("30", "32.9")).json()["changed"] == ["air_c"]
    assert patch(air_c=("31", "32.9"), testers=("A", "")).status_code == 409
    assert patch(char_container_g=("4,814", "828")).status_code == 400
    assert test_set.document().replicates[1].model_dump(include={"air_c", "testers"}) == {"air_c": 30, "testers": None}


def test_a_log_is_uploaded(lab, upload):
    api, url = lab.api(lab.technician), f"{SETS}{lab.draft(made_up.rocket()).pk}/logs/"
    assert [
        api.post(url, {"replicate": number, "file": upload.file("box.csv", LOG)}).status_code for number in (1, 1, 9)
    ] == [202, 202, 404]
    assert [log["status"] for log in api.get(url).json()] == ["ready"]


def test_reports_are_filtered_and_paged(lab):
    togo_report, rocket, eptp = lab.issue(), lab.issue(made_up.rocket()), lab.issue(made_up.eptp())
    api = lab.api(lab.manager)
    for query, expected in {
        "stove=asuto": [togo_report],
        f"stove={rocket.stove_id}": [eptp, rocket],
        "fuel=charcoal": [togo_report],
        "protocol=eptp": [eptp],
        "efficiency_tier=1": [togo_report],
        "efficiency_tier_min=1": [rocket, togo_report],
        "safety_tier_min=0": [rocket],
        "country=TOGO": [togo_report],
        "tested_from=2025-03-10&tested_to=2025-03-10": [eptp, rocket],
        "issued_to=2020-01-01": [],
    }.items():
        assert [row["code"] for row in api.get(f"/api/v1/reports/?{query}").json()["results"]] == [
            report.code for report in expected
        ], query
    first = api.get("/api/v1/reports/?limit=2").json()
    assert [row["code"] for row in api.get(first["next"]).json()["results"]] == ["TOGO-1"]
    assert api.get("/api/v1/reports/?efficiency_tier=9").status_code == 400


def test_a_partner_sees_only_what_is_shared_with_them_or_public(lab):
    report, other = lab.issue(), lab.member("another", Role.PARTNER)

    def sees(user):
        answers = {
            lab.api(user).get(f"/api/v1/reports/{report.pk}/").status_code,
            lab.browser(user).get(f"/reports/{report.pk}/").status_code,
        }
        listed = {
            bool(lab.api(user).get("/api/v1/reports/").json()["results"]),
            "Asuto" in lab.browser(user).get("/reports/").text,
        }
        assert (answers, listed) in (({200}, {True}), ({404}, {False}))
        return 200 in answers

    for public, partners, expected in (
        (False, [], [False, False]),
        (False, [other], [False, True]),
        (True, [], [True, True]),
    ):
        share(actor=Actor.of(lab.manager), report=report, public=public, partners=partners)
        assert [sees(lab.partner), sees(other)] == expected


def test_the_feed_keeps_a_partners_copy_in_step(lab):
    api, manager, copy, events, cursor = lab.api(lab.partner), Actor.of(lab.manager), {}, [], "0"

    def synced():
        nonlocal cursor
        more = True
        while more:
            page = api.get(f"/api/v1/changes/?limit=1&cursor={cursor}").json()
            cursor, more = page["cursor"], page["more"]
            for change in page["results"]:
                events.append(change["event"])
                copy[change["report_id"]] = change["report"]
        return {key: row for key, row in copy.items() if row} == {
            row["id"]: row for row in api.get("/api/v1/reports/?status=any").json()["results"]
        }

    first, second, private = lab.issue(), lab.issue(made_up.rocket()), lab.issue(made_up.eptp())
    steps = [
        lambda: share(actor=manager, report=private, public=False, partners=[lab.member("another", Role.PARTNER)]),
        lambda: share(actor=manager, report=first, public=False, partners=[lab.partner]),
        lambda: share(actor=manager, report=second, public=True, partners=[]),
        lambda: [lab.act(action, first.test_set) for action in ("correct", "submit", "approve")],
        lambda: lab.act("withdraw", first.test_set),
        lambda: share(actor=manager, report=second, public=False, partners=[]),
        lambda: share(actor=manager, report=first, public=True, partners=[lab.partner]),
        lambda: share(actor=manager, report=first, public=True, partners=[]),
    ]
    for step in steps:
        step()
        assert synced()
    assert (
        events[:6] == ["shared", "shared", "superseded", "issued", "withdrawn", "unshared"]
        and str(private.pk) not in copy
    )


def test_an_etag_holds_until_the_report_changes(lab):
    report, api = lab.issue(), lab.api(lab.manager)
    urls = [f"/api/v1/reports/{path}" for path in ("", f"{report.pk}/", f"{report.pk}/pdf/")]
    tags = {url: {"If-None-Match": api.get(url)["ETag"]} for url in urls}
    assert {api.get(url, headers=tag).status_code for url, tag in tags.items()} == {304}
    lab.act("withdraw", report.test_set)
    assert {api.get(url, headers=tag).status_code for url, tag in tags.items()} == {200}


def test_requests_are_throttled_for_each_token(lab, settings, monkeypatch):
    settings.API_REQUESTS_PER_MINUTE, now = 3, timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: now)
    api = lab.api(lab.partner)
    answers = [api.get("/api/v1/reports/") for _ in range(4)]
    assert [answer.status_code for answer in answers] == [200, 200, 200, 429] and 0 < int(
        answers[-1]["Retry-After"]
    ) <= 60
    assert lab.api(lab.manager).get("/api/v1/reports/").status_code == 200
    now += timezone.timedelta(minutes=1)
    assert api.get("/api/v1/reports/").status_code == 200


def test_the_schema_is_valid_and_describes_each_metric(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "High-power thermal efficiency (%)" in (tmp_path / "schema.yaml").read_text()
