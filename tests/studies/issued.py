"""A small made-up study, and the steps that its people take on its review page."""

import html
import re

from django.urls import reverse

from apps.accounts import audit
from apps.accounts.audit import Actor
from apps.catalog.models import Customer
from apps.operations.demo import made_up
from apps.review import steps
from apps.studies import issuing
from apps.studies.models import Group, SampledStove, Study

METRIC = "iwa.high_power_efficiency_pct"
PHONE = "+228 00 11 22"


def stove_test(code, fuel):
    """`fuel` scales what it burns."""
    return made_up.wbt(code, "Made-up rocket stove", [(fuel, 1), (fuel * 1.02, 1.1), (fuel * 0.98, 0.9)])


def study_of(lab, reports, title="Made-up study", **settings):
    """Planned by the technician, with one stove for each report's test set."""
    study = Study.objects.create(
        lab=lab.lab, title=title, protocol=reports[0].protocol, stove=reports[0].stove, metric=METRIC, **settings
    )
    study.entered_by.add(lab.technician)
    group = Group.objects.create(lab=lab.lab, study=study, name="Sold in 2023", population=500)
    for number, report in enumerate(reports, 1):
        SampledStove.objects.create(
            lab=lab.lab, study=study, group=group, test_set=report.test_set, serial=f"S{number}", year_of_sale=2023
        )
    return study


def small_study(lab, *, with_baseline=False):
    """Of two stoves, for a customer with contact details and a partner account."""
    reports = [lab.issue(stove_test(f"HIDDEN-{number}", fuel)) for number, fuel in enumerate((1, 1.05))]
    audit.save(Actor.of(lab.manager), customer := Customer(name="Made-up Carbon", phone=PHONE, partner=lab.partner))
    baseline = lab.issue(stove_test("HIDDEN-BASELINE", 1.8)).test_set if with_baseline else None
    return study_of(lab, reports, customer=customer, baseline_set=baseline), reports


def issue(lab, study, **options):
    steps.take("submit", actor=Actor.of(lab.technician), reviewed=study)
    study.refresh_from_db()
    seen = {"revision": study.revision, "seal_seen": issuing.draft_of(study).seal}
    return issuing.approve(actor=Actor.of(lab.manager), study=study, site_url="http://testserver", **seen, **options)


def reissue(lab, test_set):
    lab.act("correct", test_set)
    lab.act("submit", test_set)
    return lab.act("approve", test_set)


def press(browser, study, route, **fields):
    """The text of the page that it leads to."""
    page = browser.post(reverse(f"study-{route}", args=[study.pk]), fields, follow=True)
    study.refresh_from_db()
    return html.unescape(page.text)


def approval_form(browser, study):
    page = browser.get(reverse("study-review", args=[study.pk])).text
    return {name: re.search(rf'name="{name}" value="(\w+)"', page)[1] for name in ("revision", "seal")} | {
        "language": "en"
    }
