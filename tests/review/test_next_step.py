"""The one thing to do next: on a set's first tab, and on the home page."""

import re
from html import unescape

from apps.accounts.audit import Actor
from apps.accounts.models import Role
from apps.catalog.models import Stove
from apps.operations.demo import made_up
from apps.operations.demo.togo import togo
from apps.review import sharing
from apps.testsets import services
from tests.forms import form_in, open_form
from tests.support import BLANK, changed


def offered(lab, test_set, user=None):
    """The label of the page's one main action, and where it leads."""
    page = lab.browser(user or lab.technician).get(f"/sets/{test_set.pk}/").text
    section = re.search(r'id="next-step".*?</section>', page, re.DOTALL)[0]
    main = re.findall(r'primary"[^>]*>([^<]+)<', page.partition("<main")[2])
    assert len(main) <= 1
    address = re.search(r'(?:href|action)="([^"]+)"', section)
    return (unescape(main[0]).strip(), address[1]) if main else None


def sheet_of(test_set, number):
    return f"/replicates/{test_set.replicates.get(number=number).pk}/"


def test_a_new_set_is_led_to_its_first_reading(lab):
    test_set = services.start_test_set(actor=Actor.of(lab.technician), protocol="wbt-4.2.3", general={"code": "N"})
    general = f"/sets/{test_set.pk}/general/"
    assert offered(lab, test_set) == ("Complete the general information", general)
    lab.type(test_set, None, "notes", "Windy")
    assert offered(lab, test_set) == ("Complete the general information", f"{general}#boiling_point_c")
    test_set = lab.draft(togo() | {"replicates": []})
    assert offered(lab, test_set)[0] == "Add a replicate"
    open_form(lab.browser(lab.technician), f"/sets/{test_set.pk}/", "Add a replicate").send()
    assert offered(lab, test_set) == ("Start replicate 1", sheet_of(test_set, 1) + "guided/")


def test_an_error_comes_before_an_unfinished_replicate_unless_it_is_excluded(lab):
    test_set = lab.draft(changed(togo(), replicates__1__simmer=BLANK, replicates__2__air_c=900))
    assert offered(lab, test_set) == ("Mend the error", sheet_of(test_set, 3) + "#air_c")
    lab.type(test_set, 3, "excluded", "Spilt", by=lab.manager)
    label, address = offered(lab, test_set)
    assert label == "Continue replicate 2" and address.startswith(sheet_of(test_set, 2) + "guided/#simmer.start")
    lab.type(test_set, 2, "excluded", "Spilt", by=lab.manager)
    assert offered(lab, test_set)[0] == "Add a replicate"


def test_a_wide_spread_asks_for_another_replicate_and_still_allows_submitting(lab):
    test_set = lab.draft(made_up.open_fire())
    assert offered(lab, test_set)[0] == "Add a replicate"
    assert "Submit for review" in lab.browser(lab.technician).get(f"/sets/{test_set.pk}/").text


def test_each_role_is_led_through_review_to_a_shared_report(lab):
    test_set = lab.draft()
    review = f"/sets/{test_set.pk}/review/"
    open_form(lab.browser(lab.technician), f"/sets/{test_set.pk}/", "Submit for review").send()
    assert offered(lab, test_set) is None
    assert offered(lab, test_set, lab.manager) == ("Review this test set", review)
    lab.act("return", test_set)
    assert offered(lab, test_set) == ("Answer the return", sheet_of(test_set, 1))
    lab.type(test_set, 1, "notes", "Checked against the paper")
    assert offered(lab, test_set)[0] == "Submit for review"
    lab.act("submit", test_set, lab.technician)
    report = lab.act("approve", test_set)
    assert offered(lab, test_set) == ("Open the report", f"/reports/{report.pk}/")
    assert offered(lab, test_set, lab.manager) == ("Share the report", f"/reports/{report.pk}/#sharing")
    assert 'id="sharing"' in lab.browser(lab.manager).get(f"/reports/{report.pk}/").text
    sharing.share(actor=Actor.of(lab.manager), report=report, public=False, partners=[lab.partner])
    assert offered(lab, test_set, lab.manager)[0] == "Open the report"
    lab.act("withdraw", test_set)
    assert offered(lab, test_set) == ("Start a correction", f"{review}#decision")
    lab.act("correct", test_set)
    assert offered(lab, test_set)[0] == "Make the correction"


def test_a_manager_who_entered_the_readings_is_not_sent_to_approve_them(lab):
    test_set = lab.draft(by=lab.manager)
    lab.act("submit", test_set)
    assert offered(lab, test_set, lab.manager) == ("Open the lab's settings", "/lab/#id_allow_self_approval")
    assert 'id="id_allow_self_approval"' in lab.browser(lab.manager).get("/lab/").text
    lab.member("second", Role.MANAGER)
    assert offered(lab, test_set, lab.manager) is None


def test_a_submitted_error_is_recalled_and_a_deleted_set_restored(lab):
    test_set = lab.draft(changed(togo(), replicates__0__air_c=900))
    lab.act("submit", test_set, lab.technician)
    technician, page = lab.browser(lab.technician), f"/sets/{test_set.pk}/"
    recalled = open_form(technician, page, "Recall").send()
    form_in(form_in(recalled, "Delete this test set").send(), "Restore this test set").send()
    assert offered(lab, test_set)[0] == "Mend the error"


def path_of(lab, user):
    page = lab.browser(user).get("/").text
    current = re.search(r'data-step="(\w+)" aria-current', page)
    return current and (re.findall(r'class="done" data-step="(\w+)"', page), current[1])


def test_a_one_person_labs_path_ticks_itself_off_and_goes_with_the_first_report(lab, other_lab):
    other_lab.issue()
    lab.technician.is_active = False
    lab.technician.save()
    assert path_of(lab, lab.manager) == ([], "lab")
    Stove.objects.create(lab=lab.lab, name="Rocket")
    assert path_of(lab, lab.manager) == (["stove"], "set")
    test_set = lab.draft(changed(togo(), replicates__0__simmer=BLANK, replicates__1__simmer=BLANK), by=lab.manager)
    assert path_of(lab, lab.manager) == (["stove", "set"], "readings")
    test_set = lab.draft(by=lab.manager)
    assert path_of(lab, lab.manager) == (["stove", "set", "readings"], "submit")
    lab.act("submit", test_set)
    assert path_of(lab, lab.manager) == (["stove", "set", "readings", "submit"], "approver")
    lab.lab.allow_self_approval, lab.lab.address, lab.lab.logo_sha256 = True, "Lomé", "0" * 64
    lab.lab.save()
    assert path_of(lab, lab.manager) == (["lab", "stove", "set", "readings", "submit", "approver"], "approve")
    lab.lab.logo_sha256 = ""
    lab.lab.save()
    lab.act("approve", test_set)
    assert path_of(lab, lab.manager) is None


def test_a_technicians_home_has_their_open_sets_with_the_returned_first(lab, other_lab):
    other_lab.draft(togo() | {"code": "THEIRS"})
    returned, waiting = (lab.draft(togo() | {"code": code}) for code in ("RETURNED", "WAITING"))
    lab.act("submit", waiting)
    lab.act("submit", returned)
    lab.act("return", returned)
    lab.draft(changed(togo(), code="HALF", replicates__1__simmer=BLANK))
    lab.draft(togo() | {"code": "COLLEAGUE"}, by=lab.manager)
    page = lab.browser(lab.technician).get("/").text
    listed = re.search(r"open-sets.*?</ul>", page, re.DOTALL)[0]
    assert re.findall(r"<b>(\w+)</b>", listed) == ["RETURNED", "HALF", "COLLEAGUE"]
    assert re.findall(r'class="button"[^>]*>([^<]+)', listed) == [
        "Answer the return",
        "Continue replicate 2",
        "Check and submit",
    ]
    assert "/lab/" not in page.partition("<main")[2].partition("</main")[0]
