"""What approval says and freezes of the lab, the customer and the approver. All of them are made up."""

import pytest
from django.urls import reverse

from apps.accounts import audit
from apps.accounts.audit import Actor, Refused
from apps.accounts.models import AuditEntry, Lab, Role, User
from apps.catalog.models import Customer
from apps.operations.demo import made_up
from apps.review import sharing, workflow
from apps.review.models import Change, Report
from apps.testsets import equipment

SAMPLE = {"identity": "No. 17", "received": "2025-03-01", "condition": "New", "selection": "Sent by the maker"}


def submitted(lab, data=None, **customer):
    test_set = lab.draft(data or made_up.rocket())
    if customer:
        choose(lab, test_set, **customer)
    lab.act("submit", test_set)
    lab.explain(test_set, Actor.of(lab.manager), "A reason")
    return test_set


def choose(lab, test_set, by=None, **values):
    audit.save(Actor.of(lab.manager), customer := Customer(**values))
    equipment.choose_customer(actor=Actor.of(by or lab.technician), test_set=test_set, customer=customer)
    test_set.refresh_from_db()


def review(lab, test_set):
    return lab.browser(lab.manager).get(reverse("review", args=[test_set.pk]))


def approve(lab, test_set, page=None, **typed):
    form = (page or review(lab, test_set)).context["approval"]
    drawn = {field.name: field.value() for field in form if field.value() is not None}
    return lab.browser(lab.manager).post(reverse("approve", args=[test_set.pk]), drawn | typed, follow=True)


def test_the_report_keeps_the_particulars_of_its_day_and_the_function_is_asked_once(lab):
    Lab.objects.update(phone="+228 1", email="lab@example.org", website="example.org", accreditation="Our own words")
    test_set = submitted(lab, name="Acme", contact_person="Ama", address="1 Road\r\n\r\nLomé", phone="2")
    approve(lab, test_set, function="Head of laboratory")
    Customer.objects.update(name="Renamed", phone="3")
    Lab.objects.update(phone="4")
    report = Report.objects.get()
    issue = report.content["issue"]
    assert issue["customer"] == {"name": "Acme"} and report.customer_contact == ["Ama", "1 Road", "Lomé", "2"]
    assert (issue["lab"]["phone"], issue["lab"]["accreditation"]) == ("+228 1", "Our own words")
    assert issue["approver_function"] == User.objects.get(pk=lab.manager.pk).function == "Head of laboratory"
    assert "function" not in review(lab, submitted(lab, made_up.open_fire())).context["approval"].fields


@pytest.mark.parametrize(
    "change",
    [
        lambda lab: Customer.objects.update(name="Another"),
        lambda lab: Customer.objects.update(email="other@example.org"),
        lambda lab: Customer.objects.update(partner=lab.member("rival", Role.PARTNER)),
        lambda lab: Lab.objects.update(accreditation="A claim"),
    ],
)
def test_what_changed_after_the_manager_looked_is_not_frozen(lab, change):
    test_set = submitted(lab, name="Acme", partner=lab.partner)
    page = review(lab, test_set)
    change(lab)
    refused = approve(lab, test_set, page, share_with_customer="on", reason="Typed")
    assert "have changed since you opened" in refused.text and not Report.objects.exists()
    assert page.context["approval"]["seal"].value() not in refused.text
    approve(lab, test_set)
    assert Report.objects.exists()


@pytest.mark.parametrize("ticked", [False, True])
def test_the_customers_partner_gets_the_report_only_if_the_manager_ticks_the_offer(lab, ticked):
    test_set = submitted(lab, name="Acme", partner=lab.partner)
    approve(lab, test_set, **({"share_with_customer": "on"} if ticked else {}))
    assert Report.objects.visible_to(lab.partner).exists() == ticked and not Report.objects.get().public
    assert [each.event for each in Change.objects.visible_to(lab.partner)] == ["issued"] * ticked
    assert AuditEntry.objects.filter(action=sharing.CHANGED).exists() == ticked


@pytest.mark.parametrize("change", [{"is_active": False}, {"role": Role.TECHNICIAN}])
def test_an_account_that_is_no_partner_any_more_is_not_offered(lab, change):
    test_set = submitted(lab, name="Acme", partner=lab.partner)
    User.objects.filter(pk=lab.partner.pk).update(**change)
    approve(lab, test_set, share_with_customer="on")
    assert not Report.objects.get().partners.exists()


def test_blank_items_are_named_and_bar_nothing(lab):
    test_set = submitted(lab, made_up.rocket() | {"location": "Lomé", "sample": {"identity": "No. 17"}})
    page = review(lab, test_set)
    assert [blank.label for blank in page.context["blanks"]] == [
        "The lab's address",
        "Customer",
        "Sample received on",
        "Condition of the sample",
        "How the sample was chosen",
    ]
    assert "7.8.2.1" in page.text and "Approved, and issued" in approve(lab, test_set, page).text
    Lab.objects.update(address="1 Road")
    whole = submitted(lab, made_up.open_fire() | {"location": "Lomé", "sample": SAMPLE}, name="Acme", phone="1")
    assert review(lab, whole).context["blanks"] == []


def test_during_review_only_a_manager_chooses_the_customer_and_may_still_approve(lab):
    test_set = submitted(lab)
    with pytest.raises(Refused, match="under review"):
        choose(lab, test_set, name="Acme")
    choose(lab, test_set, by=lab.manager, name="Bco")
    assert lab.act("approve", test_set).content["issue"]["customer"] == {"name": "Bco"}
    with pytest.raises(Refused, match="Start a correction"):
        choose(lab, test_set, by=lab.manager, name="Cco")


def test_a_correction_for_another_customer_cannot_be_cancelled_and_does_not_reach_the_earlier_readers(lab):
    test_set = submitted(lab, name="Acme", partner=lab.partner)
    approve(lab, test_set, share_with_customer="on")
    lab.act("correct", test_set)
    choose(lab, test_set, name="Bco", phone="1")
    assert not workflow.may_cancel(test_set)
    lab.act("submit", test_set)
    assert "which is shared with Partner a." in review(lab, test_set).text
    approve(lab, test_set)
    first, second = Report.objects.order_by("revision")
    partner = lab.api(lab.partner)
    assert partner.get(f"/api/v1/reports/{second.pk}/").status_code == 404
    assert list(Report.objects.visible_to(lab.partner)) == [first]
    assert [each["event"] for each in partner.get("/api/v1/changes/").json()["results"]] == ["issued", "superseded"]


def test_a_typed_departure_needs_a_reason_and_travels_with_the_tiers(lab):
    test_set = lab.draft(made_up.rocket() | {"method_departures": "A lid was used."})
    lab.act("submit", test_set)
    assert "A change to the method" in approve(lab, test_set).text and not Report.objects.exists()
    report = lab.act("approve", test_set)
    assert "method_departure" in [each["code"] for each in report.digest["departures"]]
    assert "A lid was used." in lab.browser(lab.manager).get(reverse("report", args=[report.pk])).text
