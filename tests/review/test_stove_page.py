"""A stove's page, and its row in the catalog."""

import csv
import io
import json
import statistics
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from PIL import Image

from apps.catalog.models import Stove
from apps.operations.demo import made_up
from apps.operations.demo.made_up_cooking import cct, ucet
from apps.operations.demo.made_up_iso import iso
from apps.protocols.registry import PROTOCOLS
from apps.review.numbering_models import LostReport
from apps.review.stoves import records, samples
from apps.testsets.models import Result, TestSet
from tests.forms import open_form
from tests.protocols.test_control import FLOW_RATES
from tests.support import body, changed

SECTION, METRIC = "iwa", "high_power_efficiency_pct"
NAME = "Reference"


def rocket(code, day="2025-03-10", **changes):
    return changed(made_up.rocket(), code=code, start_date=day, stove__name=NAME, **changes)


def store(test_set, change):
    result = Result.objects.get(test_set=test_set)
    change(result.data)
    result.save()


def having(lab, values, code, day, **changes):
    """A draft whose stored efficiencies are these."""
    data = rocket(code, day, **changes)
    test_set = lab.draft(data | {"replicates": data["replicates"][: len(values)]})

    def put(results):
        for replicate, value in zip(results["replicates"], values, strict=True):
            replicate[SECTION][METRIC] = value

    store(test_set, put)
    return test_set


@pytest.fixture
def page(lab):
    browser = lab.browser(lab.manager)

    def get(ending="", **asked):
        stove = Stove.objects.get(lab=lab.lab, name=NAME)
        return browser.get(f"/stoves/{stove.pk}/{ending}", asked)

    return get


@pytest.fixture
def points(page):
    def read(**asked):
        answer = page("over-time.csv", **{"metric": f"{SECTION}.{METRIC}"} | asked)
        return list(csv.DictReader(io.StringIO(body(answer).decode("utf-8-sig"))))

    return read


def column(rows, name):
    return [row[name] for row in rows]


def test_a_later_point_is_judged_by_the_baselines_limits(lab, page, points):
    late = having(lab, [56.0, 50.0], "Late", "2025-06-01", testers="=<b>Kofi")
    for month in (4, 2, 1, 3):  # not entered in order of time
        having(lab, FLOW_RATES[3 * month - 3 : 3 * month], f"M{month}", f"2025-0{month}-01", testers="Ama")
    rows = points(baseline_until="2025-04-30")
    assert [float(value) for value in column(rows, "value")] == [*FLOW_RATES, 56, 50]
    assert float(rows[0]["upper_limit"]) == pytest.approx(55.8041, abs=5e-5)
    assert column(rows, "beyond_limit") == [""] * 10 + ["above", ""]
    assert rows[-1]["testers"] == "'=<b>Kofi"
    assert column(points(baseline_until="2025-04-30", since="2025-06-01"), "beyond_limit") == ["above", ""]

    answer = page(metric=f"{SECTION}.{METRIC}", baseline_until="2025-04-30")
    for words in ("beyond the limits: 1, the latest on 2025-06-01", "Above the upper limit", "provisional"):
        assert words in answer.text
    ama, kofi = answer.context["watched"].trend.testers
    assert (len(ama.rows), ama.mean, ama.sd) == (10, "50.8", f"{statistics.stdev(FLOW_RATES):.1f}")
    assert (len(kofi.rows), kofi.mean) == (2, "53.0")
    figure = answer.context["drawn"]["figure"]
    _, ringed, first, second = json.loads(figure)["data"]
    assert ringed["y"] == [56] and second["customdata"] == [f"/sets/{late.pk}/"] * 2
    assert first["marker"]["symbol"][0] != second["marker"]["symbol"][0]
    assert "<b>Kofi" not in figure + answer.text


def test_only_counted_replicates_are_drawn_each_on_its_own_day(lab, page, points):
    own = {"replicates__0__date": "2025-03-20", "replicates__0__testers": "007", "replicates__1__excluded": "Spilt"}
    having(lab, [30.0, 99.0, 33.0], "A", "2025-03-10", testers="Ama", **own)
    invalid = having(lab, [77.0, 35.0], "B", "2025-03-15")
    store(invalid, lambda results: results["left_out"][0].append(f"{SECTION}.{METRIC}"))
    having(lab, [88.0], "Undated", None)
    assert [(row["date"], row["value"], row["testers"]) for row in points()] == [
        ("2025-03-10", "33", "Ama"),
        ("2025-03-15", "35", ""),
        ("2025-03-20", "30", "007"),
    ]
    assert column(points(each="set"), "value") == ["31.5", "35"]
    assert column(points(since="2025-03-15", until="2025-03-15"), "value") == ["35"]
    text = page().text
    assert "for want of a date: 1." in text and "need 10 points, and the baseline has 3." in text


def test_drafts_are_a_choice_and_withdrawn_deleted_and_stale_sets_are_never_drawn(lab, page, points):
    lab.issue(rocket("Approved"))
    lab.act("withdraw", lab.issue(rocket("Withdrawn")).test_set)
    for code in ("Draft", "Deleted", "Stale"):
        lab.draft(rocket(code))
    TestSet.objects.filter(code="Deleted").update(deleted=True)
    TestSet.objects.filter(code="Stale").update(calculated_by=0)
    assert set(column(points(), "code")) == {"Approved"} and "Drafts left out: 2." in page().text
    assert {(row["code"], row["draft"]) for row in points(drafts="yes")} == {("Approved", "False"), ("Draft", "True")}
    assert "not worked out: 1." in page(drafts="yes").text


def test_another_fuel_is_warned_of(lab, page, points):
    lab.draft(rocket("A", "2025-01-01"))
    lab.draft(rocket("B", "2025-02-01"))
    assert "may come from the conditions" not in page().text
    lab.draft(rocket("C", "2025-03-01", fuel__name="Teak"))
    assert "Fuel differs: Teak" in page().text
    assert {row["code"] for row in points() if row["unlike_conditions"]} == {"C"}


def test_sections_that_the_lab_named_differently_are_not_mixed(lab, points):
    for code, day, name in (("A", "2025-01-01", "NO"), ("B", "2025-02-01", "SO₂"), ("C", "2025-03-01", "no")):
        store(having(lab, [30.0], code, day), lambda results, name=name: results.update(names={SECTION: name}))
    assert column(points(), "code") == ["A", "C"]


def test_each_protocol_is_drawn_by_itself_with_its_sets_own_figures(lab, page, points):
    documents = [made_up.rocket(), iso(), made_up.eptp(), made_up.pot_swap(), made_up.heating(), cct(), ucet()]
    for test_set in [lab.draft(changed(data, stove__name=NAME)) for data in documents]:
        key, results = test_set.protocol, test_set.snapshot()[1]
        trend = page(protocol=key).context["watched"].trend
        assert trend.ref == PROTOCOLS[key].headline[0]
        assert {point.source.id for point in trend.points} == {str(test_set.pk)}
        for metric, value in list(results["test_set"].items())[:1]:
            (row,) = points(protocol=key, metric=f"test_set.{metric}")
            assert (float(row["value"]), row["replicate"]) == (value, "")


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"metric": "iwa.nothing"}, "no such metric"),
        ({"since": "soon"}, "valid date"),
        ({"baseline_since": "2025-02-01", "baseline_until": "2025-01-01"}, "ends before it begins"),
    ],
)
def test_a_choice_that_cannot_be_used_is_named_and_draws_nothing(lab, page, asked, words):
    lab.draft(rocket("A"))
    shown, table = page(**asked), page("over-time.csv", **asked)
    assert words in shown.text and "data-figure" not in shown.text
    assert table.status_code == 400 and words in table.text


def test_each_scale_has_the_tiers_of_its_latest_current_report(lab, page):
    latest = lab.issue(rocket("Latest", "2025-05-01", replicates__0__cold_start__start__water_c__0=40))
    lab.issue(rocket("Issued later, tested earlier", "2025-01-01"))
    lab.act("withdraw", lab.issue(rocket("Withdrawn", "2025-06-01")).test_set)
    lab.draft(rocket("Old draft", "2025-02-01"))
    other_scale = lab.draft(changed(iso(), stove__name=NAME))
    assert [each[1:] for each in page().context["standings"]] == [(latest, None), (None, other_scale)]
    newer = lab.draft(rocket("Newer draft", "2025-07-01"))
    answer, listed = page(), lab.browser(lab.technician).get("/stoves/")
    assert answer.context["standings"][0][1:] == (latest, newer)
    assert answer.text.count("Draft: not approved") == 2 and f"/reports/{latest.pk}/" in answer.text
    assert listed.context["page"].rows[0].record.tests == 6
    assert listed.text.count('class="tier-row"') == 2 and listed.text.count(">Draft<") == 1
    departure = latest.digest["departures"][0]["title"]
    assert departure in unescape(listed.text) and departure in unescape(answer.text.partition('id="over-time"')[0])


def test_a_report_stays_with_its_stove_when_its_set_is_given_another(lab, page):
    report = lab.issue(rocket("A"))
    TestSet.objects.update(stove=Stove.objects.create(lab=lab.lab, name="Other"))
    assert page().context["page"].rows == [(report.test_set, [report])]


def test_more_sets_take_no_more_queries_and_only_so_many_are_read(lab, page, points, monkeypatch):
    monkeypatch.setattr(samples, "MAX_REPLICATES", 6)
    monkeypatch.setattr(records, "SETS_TO_A_PAGE", 3)
    browser = lab.browser(lab.manager)

    def queries(get):
        with CaptureQueriesContext(connection) as made:
            get()
        return len(made)

    counts = []
    for month in (1, 2, 3):
        lab.issue(rocket(f"Issued {month}", f"2025-0{month}-01"))
        lab.draft(rocket(f"Draft {month}", f"2025-0{month}-02"))
        lab.draft(changed(made_up.rocket(), stove__name=f"Another {month}"))
        path = f"/stoves/{Stove.objects.get(name=NAME).pk}/?baseline_until=2025-12-31"
        counts.append([queries(lambda path=path: browser.get(path)), queries(lambda: browser.get("/stoves/"))])
    assert counts == [[18, 8]] * 3
    assert set(column(points(), "code")) == {"Issued 2", "Issued 3"} and "latest 6 replicates" in page().text
    assert set(column(points(until="2025-01-31"), "code")) == {"Issued 1"}
    assert [row.code for row, _ in page(page=2).context["page"].rows] == ["Issued 2", "Draft 1", "Issued 1"]


def test_a_test_is_started_with_the_stove_chosen(lab, page):
    stove = Stove.objects.create(lab=lab.lab, name=NAME)
    path, text = f"/sets/new/?stove={stove.pk}", page().text
    assert f'"{path}"' in text and "has not been tested" in text
    open_form(lab.browser(lab.technician), path, 'name="new_stove"').send(code="A")
    assert TestSet.objects.get().stove == stove


def test_a_refused_edit_is_open_and_is_not_shown_as_the_stoves(lab):
    stove = Stove.objects.create(lab=lab.lab, name=NAME, manufacturer="Before")
    answer = lab.browser(lab.technician).post(f"/stoves/{stove.pk}/", {"name": "", "manufacturer": "After"})
    assert answer.context["stove"].manufacturer == "Before" and '<details class="card" open>' in answer.text


def test_the_list_shows_a_small_copy_of_the_first_photo(lab, other_lab, upload):
    browser, picture = lab.browser(lab.technician), io.BytesIO()
    Image.new("RGB", (800, 400)).save(picture, "PNG")
    browser.post("/stoves/new/", {"name": NAME, "photos": upload.file("a.png", picture.getvalue())})
    path = f"/photos/{Stove.objects.get().photos.get().pk}/?size=small"
    assert path in browser.get("/stoves/").text
    assert Image.open(io.BytesIO(browser.get(path).content)).size == (160, 80)
    assert other_lab.browser(other_lab.manager).get(path).status_code == 404


def test_a_report_whose_correction_a_restore_lost_gives_the_stove_no_tiers(lab):
    report = lab.issue(rocket("A"))
    assert [each.report for each in records.standings([report.stove])[report.stove_id]] == [report]
    LostReport.objects.create(
        key="lost", lab_id=report.lab_id, sequence=report.sequence, revision=2, issued_on=report.created_at.date()
    )
    assert records.standings([report.stove])[report.stove_id] == []
