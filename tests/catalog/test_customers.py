"""Customers in the catalog and on test sets. All are made up."""

from django.urls import reverse

from apps.accounts import audit
from apps.accounts.audit import Actor
from apps.accounts.models import AuditEntry, Role, User
from apps.catalog.models import Customer, Fuel
from apps.testsets import equipment
from apps.testsets.models import TestSet

JSON = "application/json"
ACME = {"name": "Éclair Stoves", "contact_person": "Ama", "email": "ama@example.org", "phone": "+228 1"}


def added(lab, **values):
    audit.save(Actor.of(lab.technician), customer := Customer(**ACME | values))
    return customer


def test_a_customer_is_added_found_and_shown_with_its_test_sets(lab):
    browser = lab.browser(lab.technician)
    browser.post(reverse("new-customer"), ACME | {"partner": lab.partner.pk})
    customer = Customer.objects.get()
    assert customer.partner == lab.partner
    assert [browser.get(reverse("customers"), {"q": q}).text.count("Éclair") for q in ("eclair", "other")] == [1, 0]
    form = browser.get(reverse("new-set"), {"customer": customer.pk}).context["form"]
    browser.post(
        reverse("new-set"), {"protocol": "wbt-4.2.3", "code": "FOR-THEM", "customer": form["customer"].value()}
    )
    other = lab.draft()
    page = browser.get(reverse("customer", args=[customer.pk])).text
    assert "FOR-THEM" in page and str(other.pk) not in page


def test_only_a_partner_of_this_lab_can_be_tied_and_a_bad_address_is_named(lab, other_lab):
    browser, api = lab.browser(lab.technician), lab.api(lab.technician)
    for user in (other_lab.partner, lab.manager):
        assert "partner" in browser.post(reverse("new-customer"), ACME | {"partner": user.pk}).context["form"].errors
        assert api.post("/api/v1/customers/", ACME | {"partner": user.username}, JSON).status_code == 400
    assert "email" in browser.post(reverse("new-customer"), ACME | {"email": "ama"}).context["form"].errors
    for odd in ("a\0b", ["x"], {"a": 1}):
        assert api.post("/api/v1/customers/", ACME | {"partner": odd}, JSON).status_code == 400
    assert not Customer.objects.exists()


def test_a_tied_account_whose_role_changed_does_not_stop_an_edit(lab):
    customer = added(lab, partner=lab.partner)
    User.objects.filter(pk=lab.partner.pk).update(role=Role.TECHNICIAN)
    lab.browser(lab.technician).post(
        reverse("customer", args=[customer.pk]), ACME | {"phone": "2", "partner": lab.partner.pk}
    )
    assert Customer.objects.get().phone == "2"


def test_a_set_gets_its_customer_later_from_the_catalog_or_on_the_spot(lab, other_lab):
    test_set, browser = lab.draft(), lab.browser(lab.technician)
    url = reverse("set-customer", args=[test_set.pk])
    assert browser.post(url, {"form": "choice", "customer": added(other_lab).pk}).context["choice"].errors
    browser.post(url, {"form": "choice", "customer": added(lab).pk})
    browser.post(url, {"form": "addition", "customer-name": "Bco"})
    assert TestSet.objects.get().customer.name == "Bco"
    browser.post(url, {"form": "choice", "customer": ""})
    trail = AuditEntry.objects.filter(action="Customer changed").order_by("id")
    assert [each.changes["customer"] for each in trail] == [[None, ACME["name"]], [ACME["name"], "Bco"], ["Bco", None]]


def test_two_people_who_choose_different_customers_clash(lab):
    test_set, browser = lab.draft(), lab.browser(lab.technician)
    url = reverse("set-customer", args=[test_set.pk])
    seen = browser.get(url).context["choice"]["seen"].value()
    equipment.choose_customer(actor=Actor.of(lab.manager), test_set=test_set, customer=(theirs := added(lab)))
    page = browser.post(url, {"form": "choice", "customer": added(lab, name="Bco").pk, "seen": seen})
    assert "after you opened the page" in page.text and TestSet.objects.get().customer == theirs


def test_rest_adds_a_customer_once_and_gives_it_to_a_set(lab, other_lab):
    api, test_set = lab.api(lab.technician), lab.draft()
    entry = ACME | {"partner": lab.partner.username}
    answers = [api.post("/api/v1/customers/", entry, JSON, headers={"Idempotency-Key": "k"}) for _ in range(2)]
    assert [each.status_code for each in answers] == [201, 200]
    (listed,) = api.get("/api/v1/customers/?name=eclair").json()["results"]
    assert listed.items() >= entry.items()
    url = f"/api/v1/test-sets/{test_set.pk}/"
    assert api.put(url + "customer/", {"customer": added(other_lab).pk}, JSON).status_code == 400
    assert api.put(url + "customer/", {"customer": listed["id"]}, JSON).json() == {"customer": listed["id"]}
    assert api.get(url).json()["customer"] == listed["id"]


def test_the_lab_that_analysed_a_fuel_is_copied_with_it_and_cleared_by_another(lab):
    test_set, actor = lab.draft(), Actor.of(lab.technician)
    fuel = {"name": "Teak", "calorific_value": 18000, "calorific_kind": "net", "calorific_basis": "dry"}
    lab.api(lab.technician).post("/api/v1/fuels/", fuel | {"analysed_by": "Fuel Lab"}, JSON)
    for chosen, expected in ((Fuel.objects.get(is_default=False), "Fuel Lab"), (Fuel.objects.last(), None)):
        equipment.choose(actor=actor, test_set=test_set, fuel=chosen)
        assert TestSet.objects.get().document().fuel.analysed_by == expected
