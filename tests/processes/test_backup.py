import hashlib
import sqlite3
import zipfile
from contextlib import closing

import pytest
import requests

from tests.processes.test_faults import Bench
from tests.rig import Installation, Member

# Every row of our tables and every stored file, as one hash.
FINGERPRINT = """
import hashlib, json
from django.apps import apps
from apps.accounts import files
from apps.operations.backup import own_apps
rows = {m._meta.db_table: list(m._base_manager.order_by("pk").values()) for m in apps.get_models(True) if m._meta.app_label in own_apps()}
stored = sorted(hashlib.sha256(path.read_bytes()).hexdigest() for path in files.root().glob("??/*"))
print(sum(map(len, rows.values())), len(stored), hashlib.sha256(json.dumps([rows, stored], default=str, sort_keys=True).encode()).hexdigest())
"""


@pytest.fixture(scope="module")
def demo(demo_folder):
    with Installation().copy_of(demo_folder) as site:
        site.archive = site.folder / "backup.zip"
        site.run("backup", site.archive)
        site.fingerprint = site.python(FINGERPRINT)
        yield site


def test_a_lab_moves_to_postgresql_and_back_without_losing_anything(demo, postgres):
    assert int(demo.fingerprint.split()[0]) > 100 and int(demo.fingerprint.split()[1]) > 10
    with Installation(DATABASE_URL=postgres.url) as large, Installation() as small:
        large.run("restore", demo.archive)
        assert "before-restore" in large.run("restore", demo.archive).stdout
        large.run("backup", large.folder / "large.zip")
        small.run("restore", large.folder / "large.zip")
        assert large.python(FINGERPRINT) == small.python(FINGERPRINT) == demo.fingerprint

        large.serve()
        headers = {
            "Authorization": f"Bearer {Member(large.url, 'demo-partner', demo.passwords['demo-partner']).new_token('reports:read')}"
        }
        report, *_ = requests.get(f"{large.url}/api/v1/reports/", headers=headers).json()["results"]
        for path, expected in (("pdf", report["file_sha256"]), ("frozen", report["sha256"])):
            assert (
                hashlib.sha256(
                    requests.get(f"{large.url}/api/v1/reports/{report['id']}/{path}/", headers=headers).content
                ).hexdigest()
                == expected
            )


def test_a_damaged_archive_is_refused_before_anything_is_touched(demo, tmp_path):
    whole = demo.archive.read_bytes()
    with zipfile.ZipFile(demo.archive) as source, zipfile.ZipFile(tmp_path / "edited", "w") as edited:
        for name in source.namelist():
            edited.writestr(name, source.read(name).replace(b"Demo lab", b"Fake lab"))
    (tmp_path / "cut").write_bytes(whole[: len(whole) // 2])
    (tmp_path / "flipped").write_bytes(whole[:9000] + bytes([whole[9000] ^ 0xFF]) + whole[9001:])
    for name in ("edited", "cut", "flipped"):
        done = demo.run("restore", tmp_path / name, check=False)
        assert done.returncode == 1 and "Nothing was changed" in done.stderr and "Traceback" not in done.stderr
    assert demo.python(FINGERPRINT) == demo.fingerprint


def test_sqlite_backs_itself_up_before_migrating_and_that_older_archive_restores(demo):
    with Installation() as site:
        site.run("restore", demo.archive)
        # As an earlier version would have left it: without the newest app's table.
        with closing(sqlite3.connect(site.folder / "data/wbt.sqlite3")) as database:
            database.executescript(
                "DROP TABLE inventory_submission; DELETE FROM django_migrations WHERE app = 'inventory';"
            )
        site.run("migrate")
        (older,) = (site.folder / "data/backups").glob("*before-upgrade.zip")
        (site.folder / "data/wbt.sqlite3").write_bytes(b"a corrupt database" * 500)
        assert "unreadable-database" in site.run("restore", older).stdout
        assert site.python(FINGERPRINT) == demo.fingerprint


def test_a_backup_restores_over_the_database_of_a_newer_version(demo):
    with Installation().copy_of(demo.folder) as site:
        with closing(sqlite3.connect(site.folder / "data/wbt.sqlite3")) as database:
            database.executescript(
                "INSERT INTO django_migrations (app, name, applied) VALUES ('review', '9999_later', '2099-01-01');"
            )
        assert "unreadable-database" in site.run("restore", demo.archive).stdout
        assert site.python(FINGERPRINT) == demo.fingerprint


def test_the_managers_backup_is_consistent_while_people_work():
    with Installation() as site, Installation() as copy:
        site.serve()
        bench = Bench(site)
        manager = Member(site.url, "m", "embers-and-ash")
        bench.during_saves(lambda: (copy.folder / "b.zip").write_bytes(manager.send_form("/lab/backup/").content))
        copy.run("restore", copy.folder / "b.zip")
        shown = "from apps.testsets.models import *; from apps.accounts.models import *; print(Replicate.objects.first().cells['cold_start.start.fuel_g'] - 2000, TestSet.objects.get().revision - 1, AuditEntry.objects.filter(action='Readings changed').count())"
        saves = set(map(float, copy.python(shown).split()))
        assert len(saves) == 1 and saves.pop() > 10


def test_a_stray_or_damaged_stored_file_does_not_spoil_the_backup(demo_folder):
    with Installation().copy_of(demo_folder) as site, Installation() as other:
        stored, *others = (site.folder / "data/files").glob("??/*")
        stored.with_name("Thumbs.db").write_bytes(b"x")
        site.run("backup", site.folder / "stray.zip")
        stored.write_bytes(b"rotten")
        done = site.run("backup", site.folder / "rotten.zip", check=False)
        assert done.returncode == 1 and stored.name in done.stdout + done.stderr
        for name in ("rotten", "stray"):
            other.run("restore", site.folder / f"{name}.zip")
        assert len(list((other.folder / "data/files").glob("??/*"))) == 1 + len(others)
