"""A study's settings, groups and stoves, as its forms change them."""

import pytest
from django.urls import reverse

from apps.accounts.audit import Actor, Refused
from apps.accounts.models import AuditEntry
from apps.catalog.models import Instrument, Stove
from apps.operations.demo import made_up, made_up_cooking, made_up_iso
from apps.protocols.registry import PROTOCOLS
from apps.studies import services, starting
from apps.studies.models import Group, SampledStove, Study
from apps.studies.pasted import Listed
from apps.testsets import equipment
from apps.testsets import services as sets
from apps.testsets.models import TestSet
from tests.forms import open_form
from tests.listed import words
from tests.studies.planned import add, form_on, new_study, page, readings


def errors(response, form="form"):
    return response.context[form].errors


def paste(lab, study, text, **typed):
    return form_on(lab, "study-stoves", study).send(stoves=text, **typed)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_study_of_any_protocol_is_started_once_and_takes_stoves(lab, protocol):
    browser, stove = lab.browser(lab.technician), Stove.objects.create(lab=lab.lab, name="Made-up")
    form = open_form(browser, browser.get(reverse("new-study"), {"protocol": protocol})["Location"])
    method = PROTOCOLS[protocol]
    for _click in range(2):
        form.send(title="Ours", stove=stove.pk, metric=str(method.headline[0]), confidence_pct="90")
    study = Study.objects.get()
    assert (study.protocol, study.confidence_pct, study.precision_pct) == (protocol, 90, 10)
    assert "Not started: 2" in words(paste(lab, study, "A1\nA2").text)
    assert [group.name for group in study.groups.all()] == ["All stoves"]


def test_a_baseline_is_typed_or_approved_but_not_both(lab, other_lab):
    study, approved = new_study(lab), lab.issue(readings("FIRE")).test_set
    for typed, field in (
        ({"baseline_figure": "0.12"}, "baseline_figure"),
        ({"baseline_figure": "120"}, "baseline_figure"),
        ({"baseline_figure": "12", "baseline_set": approved.pk}, "baseline_set"),
        ({"baseline_set": lab.draft(readings("DRAFT")).pk}, "baseline_set"),
        ({"baseline_set": other_lab.issue(readings("THEIRS")).test_set_id}, "baseline_set"),
        ({"baseline_fuel": "6", "baseline_fuel_unit": "kg"}, "baseline_fuel"),
        ({"baseline_figure": "12", "baseline_fuel": "6"}, "baseline_fuel_unit"),
        ({"stove": new_study(other_lab).stove_id}, "stove"),
        ({"metric": "iwa.nothing"}, "metric"),
    ):
        assert list(errors(form_on(lab, "study-plan", study).send(**{"metric": study.metric} | typed))) == [field]
    form_on(lab, "study-plan", study).send(metric=study.metric, baseline_set=approved.pk)
    study.refresh_from_db()
    assert study.document().baseline.tested.report.number == approved.reports.get().number
    with pytest.raises(Refused, match="baseline"):
        add(lab, study, approved)


def test_thirty_sets_are_started_once_with_their_identity(lab):
    study = new_study(lab, made_up=True)
    before = Study.objects.get().revision
    form = form_on(lab, "study-stoves", study)
    text = "N° de série\tTaille\tAnnée\n" + "\n".join(f"{n:04}\tGrand\t{2018 + n % 3}" for n in range(30))
    for _click in range(2):
        assert form.send(stoves=text, code_start="T-").redirect_chain[-1][0] == page("study", study)
    assert TestSet.objects.count() == 30 and Study.objects.get().revision > before
    assert {group.name: group.stoves.count() for group in study.groups.all()} == {"2018": 10, "2019": 10, "2020": 10}
    stove = study.stoves.get(serial="0007")
    made = stove.test_set
    assert (stove.size, stove.year_of_sale, made.code, made.cells["sample.identity"]) == (
        "Grand",
        2019,
        "T-0007",
        "0007",
    )
    assert (made.stove, made.fuel, made.customer, made.cells["made_up"]) == (
        study.stove,
        study.fuel,
        study.customer,
        True,
    )
    assert AuditEntry.objects.filter(test_set_id=study.pk, action="Test sets started").count() == 1
    assert "already in this study" in paste(lab, study, text).text


def test_one_bad_row_makes_nothing_and_keeps_the_text(lab):
    study, text = new_study(lab), "A1\tLarge\t2019\n\tLarge\t2019\nA3\tLarge\t219"
    response = paste(lab, study, text)
    assert [problem[:5] for problem in errors(response)["stoves"]] == ["Row 2", "Row 3"] and text in response.text
    assert not (TestSet.objects.exists() or Group.objects.exists())
    with pytest.raises(Refused, match="already in this study"):
        starting.start_sets(actor=Actor.of(lab.technician), study=study, listed=[Listed("A1"), Listed("a 1")])


def test_rows_without_a_year_need_a_group_once_there_are_several(lab):
    study = new_study(lab)
    paste(lab, study, "A1;;;Nord\nA2;;;NORD\nA3;;;Sud")
    assert list(errors(paste(lab, study, "A4"))) == ["group"]
    paste(lab, study, "A4", group=study.groups.get(name="Sud").pk)
    assert {group.name: group.stoves.count() for group in study.groups.all()} == {"Nord": 2, "Sud": 2}


EXAMPLES = [made_up.rocket(), made_up_iso.iso(), made_up.eptp(), made_up.pot_swap(), made_up.heating(30)]


@pytest.mark.parametrize("data", [*EXAMPLES, made_up_cooking.cooking_tests()[0]], ids=lambda data: data["protocol"])
def test_general_information_is_copied_but_no_result_of_another_stove(lab, data):
    source = lab.draft(
        data | {"start_date": "2025-01-02", "location": "Hood 2", "sample": {"condition": "Cracked"}}, lab.manager
    )
    scale = Instrument.objects.create(lab=lab.lab, name="Scale", uncertainty={"mass_g": 1})
    equipment.link_instruments(actor=Actor.of(lab.technician), test_set=source, instruments=[scale])
    study = new_study(lab, protocol=source.protocol, metric=str(source.method.headline[0]), fuel=None)
    paste(lab, study, "A1", source=source.pk)
    made = study.stoves.get().test_set
    assert (made.cells["location"], made.cells["fuel.lhv_kj_kg"]) == ("Hood 2", data["fuel"]["lhv_kj_kg"])
    assert (made.stove_name, made.fuel_id, list(made.instruments.all())) == (study.stove.name, source.fuel_id, [scale])
    assert not {"start_date", "sample.condition"} & made.cells.keys()
    own = made.method.section("test_set").by_key
    assert not [key for key in made.snapshot()[1]["test_set"] if own[key].better]
    assert lab.manager in made.entered_by.all()


def test_groups_take_populations_as_people_type_them_and_merge_with_others_changes(lab):
    study = new_study(lab)
    paste(lab, study, "A1,2019\nA2,2019\nA3,2020")
    first, second = (f"population_{group.pk.hex}" for group in study.groups.all())
    mine, theirs, stale = (form_on(lab, "study-groups", study) for _tab in range(3))
    adding = form_on(lab, "study-groups", study, holding='value="new"')
    for _click in range(2):
        adding.send(new__name="2021", new__population="1 500")
    theirs.send(**{second: "12.000"})
    mine.send(**{first: "4,200"})
    assert [group.population for group in study.groups.all()] == [4200, 12000, 1500]
    assert "changed to" in errors(stale.send(**{first: "9"}))[first][0]
    for typed in ({first: "1"}, {first: "12.5"}, {first.replace("population", "name"): "2021"}):
        assert list(errors(form_on(lab, "study-groups", study).send(**typed))) == list(typed)
    removing = form_on(lab, "study-groups", study, holding="Remove the group")
    assert [removing.send().status_code for _click in range(2)] == [200, 200] and study.groups.count() == 2
    with pytest.raises(Refused, match="has stoves"):
        services.remove_group(actor=Actor.of(lab.technician), group=study.groups.first())


def test_an_existing_set_is_added_once_and_only_if_it_fits(lab, other_lab):
    study, test_set = new_study(lab), lab.draft(readings("OLD") | {"sample": {"identity": "0042"}})
    for unfit in (lab.draft(made_up.eptp()), other_lab.draft()):
        assert "test_set" in errors(form_on(lab, "study-add-set", study).send(test_set=unfit.pk, serial="X"))
    form = form_on(lab, "study-add-set", study)
    for _click in range(2):
        form.send(test_set=test_set.pk, year_of_sale="2020")
    assert (study.stoves.get().serial, study.stoves.get().group.name) == ("0042", "2020")
    assert list(errors(form_on(lab, "study-add-set", study).send(test_set=test_set.pk))) == ["test_set", "serial"]
    assert "In the study “Made-up study”" in lab.browser(lab.technician).get(reverse("set", args=[test_set.pk])).text


def test_a_corrected_serial_reaches_its_open_set(lab):
    study = new_study(lab)
    paste(lab, study, "A1\nA2", code_start="T-")
    stove = study.stoves.get(serial="A1")
    assert "serial" in errors(form_on(lab, "study-stove", study, stove).send(serial="a2"))
    form_on(lab, "study-stove", study, stove).send(serial="A7")
    test_set = TestSet.objects.get(pk=stove.test_set_id)
    assert (test_set.code, test_set.cells["sample.identity"]) == ("T-A7", "A7")
    assert "Serial number: A1 → A7" in words(lab.browser(lab.technician).get(page("study-history", study)).text)


def test_a_corrected_year_moves_a_stove_only_out_of_its_years_group(lab):
    study = new_study(lab)
    paste(lab, study, "A1,,2019\nA2,,2019,North")
    for stove in study.stoves.all():
        form_on(lab, "study-stove", study, stove).send(year_of_sale="2020")
    assert [stove.group.name for stove in study.stoves.all()] == ["2020", "North"]


def test_a_set_in_a_study_is_deleted_only_with_its_stove_and_only_if_empty(lab):
    study, actor = new_study(lab), Actor.of(lab.technician)
    paste(lab, study, "A1,2020")
    empty, tested = study.stoves.get(), add(lab, study, lab.draft(readings("A2")))
    with pytest.raises(Refused, match="stove A1 in the study"):
        sets.set_deleted(actor=actor, test_set=empty.test_set, deleted=True)
    with pytest.raises(Refused, match="in use"):
        services.remove_stove(actor=actor, stove=tested, with_set=True)
    for stove in (empty, tested):
        form_on(lab, "study-stove", study, stove, holding="Remove from").send()
    assert not study.stoves.exists() and dict(TestSet.objects.values_list("code", "deleted")) == {
        "A1": True,
        "A2": False,
    }


@pytest.mark.parametrize("change", [{"state": "submitted"}, {"state": "approved"}, {"deleted": True}], ids=str)
def test_no_form_changes_a_study_that_was_locked_meanwhile(lab, change):
    study, spare = new_study(lab), lab.draft(readings("SPARE"))
    paste(lab, study, "A1,2020")
    stove = study.stoves.get()
    services.save_group(actor=Actor.of(lab.technician), study=study, group=Group(name="Empty"))
    posts = [
        (form_on(lab, "study-plan", study), {"title": "Typed", "metric": study.metric}),
        (form_on(lab, "study-stoves", study), {"stoves": "Typed-1,2020"}),
        (form_on(lab, "study-add-set", study), {"test_set": spare.pk, "serial": "Typed", "year_of_sale": "2020"}),
        (form_on(lab, "study-stove", study, stove), {"size": "Typed"}),
        (form_on(lab, "study-groups", study, holding='value="groups"'), {f"name_{stove.group_id.hex}": "Typed"}),
        (form_on(lab, "study-groups", study, holding='value="new"'), {"new__name": "Typed"}),
        (form_on(lab, "study-groups", study, holding="Remove the group"), {}),
        (form_on(lab, "study-stove", study, stove, holding="Remove from"), {}),
    ]
    Study.objects.update(**change)
    entries = AuditEntry.objects.count()
    for form, typed in posts:
        response = form.send(**typed)
        assert response.status_code == 409 and ("Typed" in response.text) == bool(typed), form.action
    assert AuditEntry.objects.count() == entries and SampledStove.objects.count() == 1


def test_a_study_is_deleted_and_restored_and_the_labs_history_has_no_dead_link(lab):
    study, browser = new_study(lab), lab.browser(lab.manager)
    form_on(lab, "study-plan", study, holding="Delete this study").send()
    assert [study.title in browser.get(reverse("studies") + query).text for query in ("", "?deleted")] == [False, True]
    form_on(lab, "study", study, holding="Restore this study").send()
    assert Study.objects.get().is_editable
    assert reverse("history", args=[study.pk]) not in browser.get(reverse("lab-history")).text
