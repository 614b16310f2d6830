"""Every route that takes a write has the guard, or a reason in `unguarded.py`."""

import re

from django.db import connection, transaction
from django.http import HttpResponse, QueryDict
from django.test.utils import CaptureQueriesContext
from django.urls import path, resolve

from apps.accounts import audit
from apps.accounts.access import staff
from apps.accounts.audit import Actor
from apps.catalog.models import Fuel
from apps.operations.demo import made_up
from apps.review.models import Report
from apps.review.steps import take
from apps.studies import services as studies
from apps.studies.models import Study
from apps.testsets import services as sets
from tests.forms import forms_in
from tests.site.routes import ROUTES, all_routes, furnish, url_of
from tests.site.unguarded import UNGUARDED
from tests.studies.issued import issue, study_of
from tests.support import ROOT

EXCUSED = {name for names in UNGUARDED.values() for name in names.split()}
urlpatterns = [
    path("reads/", staff(lambda request: HttpResponse(request.POST.get("name", "")))),
    path("writes/", staff(lambda request: HttpResponse(audit.record(request.actor, "Done")))),
    path("shows/", staff(lambda request: HttpResponse("Nothing"))),
]


def is_guarded(url):
    return getattr(resolve(url).func, "is_guarded", False)


def takes_a_write(client, url):
    """By what it does with a post, whatever it says of itself."""
    if actions := getattr(resolve(url).func, "actions", None):
        return bool(actions.keys() - {"get", "head", "options"})
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        request = client.post(url, "name=x", "application/x-www-form-urlencoded").wsgi_request
        audited = any('INSERT INTO "accounts_auditentry"' in query["sql"] for query in queries)
        found = audited or request._read_started or client.options(url).status_code == 405
        transaction.set_rollback(True)
    return found


def test_every_route_that_takes_a_write_has_the_guard_or_a_reason(lab):
    things = furnish(lab)
    urls = {name: url_of(name, things) for name in all_routes()}
    guarded = {name for name, url in urls.items() if is_guarded(url)}
    assert urls.keys() >= EXCUSED and not guarded & EXCUSED
    browser = lab.browser(lab.manager)
    others = urls.keys() - guarded - EXCUSED - {"api:schema", "api:docs"}
    assert [name for name in sorted(others) if takes_a_write(browser, urls[name])] == []


def test_the_walk_notices_a_view_that_reads_a_post_or_writes(lab, settings):
    settings.ROOT_URLCONF = __name__
    browser = lab.browser(lab.technician)
    assert [takes_a_write(browser, url) for url in ("/reads/", "/writes/", "/shows/")] == [True, True, False]


def _pages_in_every_state(lab, things):
    named = [name for (method, _), names in ROUTES.items() if method == "GET" for name in names.split()]
    yield from (url for name in named if is_guarded(url := url_of(name, things)))
    yield f"/reports/{things['report_id']}/"
    for steps in ("", "submit", "submit approve", "submit approve correct"):
        test_set = lab.draft(made_up.rocket() | {"code": f"After {steps}."})
        for step in steps.split():
            lab.act(step, test_set)
        yield f"/sets/{test_set.pk}/review/"
    yield f"/sets/{things['set_id']}/"
    deleted = lab.draft()
    sets.set_deleted(actor=Actor.of(lab.technician), test_set=deleted, deleted=True)
    yield f"/sets/{deleted.pk}/"
    study = Study(
        title="Deleted", protocol=deleted.protocol, stove=deleted.stove, metric=str(deleted.method.main_figure)
    )
    studies.save_study(actor=Actor.of(lab.technician), study=study)
    studies.set_deleted(actor=Actor.of(lab.technician), study=study, deleted=True)
    yield f"/studies/{study.pk}/"
    yield f"/reports/studies/{things['issued_study_id']}/"
    for taken in ("", "submit", "issue", "issue correct"):
        study = study_of(lab, [Report.objects.get(pk=things["report_id"])])
        for step in taken.split():
            if step == "issue":
                issue(lab, study)
            else:
                take(step, actor=Actor.of(lab.technician), reviewed=study, reason="A reason")
        yield f"/studies/{study.pk}/review/"


def test_every_guarded_route_reads_what_its_form_says_was_seen(lab, monkeypatch):
    things, browser = furnish(lab), lab.browser(lab.manager)
    Fuel.objects.filter(pk=things["fuel_id"]).update(is_default=False)
    forms = [form for url in _pages_in_every_state(lab, things) for form in forms_in(browser.get(url))]
    read, look_up = [], QueryDict.__getitem__
    monkeypatch.setattr(QueryDict, "__getitem__", lambda data, name: read.append(name) or look_up(data, name))
    reached = set()
    for form in filter(lambda form: is_guarded(form.action), forms):
        read.clear()
        with transaction.atomic():
            form.send(follow=False, **({"only": "reasons"} if "revision" in form.fields else {}))
            transaction.set_rollback(True)
        said = {name for name in form.fields if name.endswith(("seen", "stamp", "key"))}
        assert said & set(read), form.action
        reached.add(resolve(form.action).url_name)
    assert reached == {name for name in all_routes() if is_guarded(url_of(name, things))}


def test_every_form_of_a_member_keeps_its_text():
    """`{% guard %}` takes the place of `{% csrf_token %}`, but for the forms that need no session."""
    bare = {file.name for file in (ROOT / "templates").rglob("*.html") if re.search(r"{% csrf_token", file.read_text())}
    assert bare == {"header.html", "footer.html", "setup.html", "sign_in.html"}
