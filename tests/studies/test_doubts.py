"""What a study's manager and its readers must not miss. All figures are made up."""

from django.urls import reverse
from django.utils import translation

from apps.accounts import audit
from apps.accounts.audit import Actor
from apps.catalog.models import Customer
from apps.operations.demo import made_up_cooking
from apps.studies import doubts, issuing
from apps.testsets.models import TestSet
from tests.studies.issued import issue, stove_test, study_of


def test_the_review_names_each_stove_that_may_have_the_wrong_test_set(lab):
    identities = ("S12", "Marked s 2, 2023", "S3")
    study = study_of(
        lab, [lab.issue(stove_test(f"T{n}", 1 + n / 20) | {"sample": {"identity": identities[n]}}) for n in range(3)]
    )
    audit.save(Actor.of(lab.manager), other := Customer(name="Another customer"))
    TestSet.objects.filter(code="T2").update(customer=other)
    first, third = doubts.of_study(study)
    assert first == "S1 · Its test set names another sample: “S12”."
    assert third.startswith("S3 · Its test set was made for another customer.")
    assert first in lab.browser(lab.manager).get(reverse("study-review", args=[study.pk])).text
    study.stoves.exclude(serial="S2").update(left_out="Mixed up")
    assert doubts.of_study(study) == []


def test_a_study_that_is_marked_as_made_up_is_issued_so_though_its_tests_are_not(lab):
    study = study_of(lab, [lab.issue(stove_test(f"T{n}", 1 + n / 20) | {"made_up": False}) for n in range(2)])
    assert not study.snapshot()[1]["made_up"]
    study.made_up = True
    study.save()
    report = issue(lab, study)
    assert report.headline["made_up"]
    assert "these figures are made up" in lab.browser(lab.manager).get(reverse("study-report", args=[report.pk])).text


def test_what_a_study_freezes_is_the_same_in_every_language(lab):
    study = study_of(lab, [lab.issue(made_up_cooking.cct(meals_each=1))])
    study.metric = "cooking.specific_consumption_g_kg"
    in_english = issuing.draft_of(study)
    with translation.override("es"):
        in_spanish = issuing.draft_of(study)
    assert (in_spanish.document, in_spanish.seal) == (in_english.document, in_english.seal)
