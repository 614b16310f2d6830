import fcntl
import gc
import io
import os
import shutil
from types import SimpleNamespace

import pytest
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.utils import translation
from hypothesis import HealthCheck, settings
from PIL import Image

from apps.accounts import services as accounts
from apps.accounts.audit import Actor
from apps.accounts.models import SCOPES_OF_ROLE, Lab, Role, User
from apps.engine.readings.edits import Edit
from apps.operations.demo.togo import togo
from apps.protocols import loading
from apps.reports import pdf
from apps.review import departures, issuing, workflow
from apps.testsets import importing
from apps.testsets import services as sets
from apps.testsets.models import TestSet
from tests.rig import Installation
from tests.support import need

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

PASSWORD = "embers-and-ash-42"
# Each of pytest's workers takes a file at a time. These are handed out first, so that the workers end together.
SLOWEST_FIRST = ("tests/browser/", "tests/processes/", "tests/api/test_live_server.py", "tests/release/", "tests/site/")


def _turn(item):
    return next((turn for turn, path in enumerate(SLOWEST_FIRST) if item.nodeid.startswith(path)), len(SLOWEST_FIRST))


def pytest_collection_finish():
    """Modules and collected tests stay to the end, so the garbage collector need not go through them again."""
    gc.collect()
    gc.freeze()


def pytest_collection_modifyitems(items):
    items.sort(key=_turn)
    for item in items:
        if not ({"db", "transactional_db"} & set(item.fixturenames) or item.get_closest_marker("both_databases")):
            item.add_marker("once")


@pytest.fixture(autouse=True)
def _clean_slate():
    cache.clear()
    yield
    translation.deactivate()


class TestLab:
    """A lab with a member of each role, and short ways to do what they do."""

    __test__ = False

    def __init__(self, name):
        self.lab = Lab(name=f"Lab {name}", country="Togo")
        self.manager = User(username=f"manager-{name}", name=f"Manager {name}")
        accounts.found_lab(lab=self.lab, manager=self.manager, password=PASSWORD)
        self.technician = self.member(f"technician-{name}", Role.TECHNICIAN)
        self.partner = self.member(f"partner-{name}", Role.PARTNER)

    def member(self, username, role):
        user = User(lab=self.lab, username=username, name=username.replace("-", " ").capitalize(), role=role)
        user.set_password(PASSWORD)
        user.save()
        return user

    def browser(self, user):
        client = Client()
        client.force_login(user, "apps.accounts.access.LabBackend")
        return client

    def api(self, user, scopes=None):
        secret = accounts.make_token(
            actor=Actor.of(user), name="test", scopes=scopes or SCOPES_OF_ROLE[user.role], days=1
        )
        return Client(headers={"Authorization": f"Bearer {secret}"})

    def draft(self, data=None, by=None):
        made, _ = importing.import_document(
            actor=Actor.of(by or self.technician), document=loading.load(data or togo())
        )
        return TestSet.objects.get(pk=made.pk)

    def type(self, test_set, number, path, text, by=None, seen=None):
        """Into replicate `number`, or with None, into the general information."""
        test_set.refresh_from_db()
        replicate = test_set.replicates.get(number=number) if number else None
        stored = (replicate or test_set).cells.get(path, "")
        edit = Edit(text, [str(stored) if seen is None else seen])
        merged = sets.save_edits(
            actor=Actor.of(by or self.technician), test_set=test_set, replicate=replicate, typed={path: edit}
        )[1]
        test_set.refresh_from_db()
        return merged

    def act(self, action, test_set, by=None, reason="A reason"):
        actor = Actor.of(by or self.manager)
        test_set.refresh_from_db()
        try:
            if action == "approve":
                self.explain(test_set, actor, reason)
                return issuing.approve(
                    actor=actor, test_set=test_set, revision=test_set.revision, site_url="http://testserver"
                )
            return workflow.ACTIONS[action](actor=actor, test_set=test_set, reason=reason)
        finally:
            test_set.refresh_from_db()

    def explain(self, test_set, actor, reason):
        """Gives `reason` for each departure that has none, as the approval form does."""
        found = test_set.snapshot()
        if found and actor.manages and test_set.state == "submitted":
            reasons = {kind["code"]: kind["reason"] or reason for kind in found[1]["departures"]}
            departures.explain(actor=actor, test_set=test_set, revision=test_set.revision, reasons=reasons)
            test_set.refresh_from_db()

    def issue(self, data=None):
        test_set = self.draft(data)
        self.act("submit", test_set, self.technician)
        return self.act("approve", test_set)


@pytest.fixture
def tasks_run(db, monkeypatch):
    """A test's transaction never commits, so what waits for a commit runs when the outermost service returns."""
    connection = transaction.get_connection()
    depth, leave = len(connection.atomic_blocks), transaction.Atomic.__exit__

    def leave_and_run(self, *error):
        leave(self, *error)
        while len(connection.atomic_blocks) == depth and connection.run_on_commit:
            connection.run_on_commit.pop(0)[1]()

    monkeypatch.setattr(transaction.Atomic, "__exit__", leave_and_run)


@pytest.fixture
def lab(tasks_run, monkeypatch, request):
    """Reports are issued as printable pages, which is quick, unless the test asks for `real_pdf`."""
    if "real_pdf" not in request.fixturenames:
        monkeypatch.setattr(pdf, "weasyprint", lambda: None)
    return TestLab("a")


@pytest.fixture
def other_lab(lab):
    return TestLab("b")


@pytest.fixture
def real_pdf():
    need(pdf.weasyprint(), "Pango", "on Debian: apt-get install libpango-1.0-0 libpangoft2-1.0-0")


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory):
    """An installation with the demo lab, made once for all of pytest's workers to copy."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "demo"
    with folder.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.exists():
            with Installation() as site:
                (site.folder / "log").write_text(site.run("demo").stdout)
                shutil.copytree(site.folder, folder)
    return folder


@pytest.fixture
def upload():
    def picture(name="stove.png"):
        out = io.BytesIO()
        Image.new("RGB", (60, 40), "orange").save(out, "PNG")
        return SimpleUploadedFile(name, out.getvalue())

    return SimpleNamespace(file=SimpleUploadedFile, picture=picture)
