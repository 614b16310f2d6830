"""Proving that an archive restores: each entry against its hash, then every row into a throwaway database."""

import hashlib
import json
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import IO, Any

from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import DatabaseError, connections, transaction
from django.db.backends.sqlite3.base import DatabaseWrapper
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import JSONField

from apps.accounts import disk
from apps.engine.language.errors import InputError

from .backup import FORMAT, MANIFEST, Node, Watch, blocks, tables, unwatched

FOLDER_PREFIX = "wbt-trial-database-"
TRIAL = "restore_trial"
BATCH = 200
MAX_MANIFEST_BYTES = 64 * 2**20
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    ValueError,
    TypeError,
    AttributeError,
    NotImplementedError,
    RuntimeError,
    OSError,
    DatabaseError,
    ValidationError,
)


def _damaged(cause: object) -> InputError:
    return InputError(f"This is not a whole WBT Lab backup ({cause}). Nothing was changed.")


def checked(archive: zipfile.ZipFile, watch: Watch = unwatched) -> list[Node]:
    """The migrations that the archive was made with, once every entry has matched its hash."""
    with archive.open(MANIFEST) as entry:
        manifest = json.loads(entry.read(MAX_MANIFEST_BYTES))
    nodes = [(app, name) for app, name in manifest["migrations"]]
    loader = MigrationLoader(None)
    if manifest["format"] != FORMAT or not all(node in loader.graph.nodes for node in nodes):
        raise InputError("This backup was made by a newer version of WBT Lab. Upgrade first. Nothing was changed.")
    if not nodes or not tables(loader.project_state(nodes)).keys() <= manifest["sha256"].keys():
        raise _damaged("a table is missing")
    for name, expected in manifest["sha256"].items():
        digest = hashlib.sha256()
        with archive.open(name) as entry:
            for block in blocks(entry):
                watch()
                digest.update(block)
        if digest.hexdigest() != expected or (name.startswith("files/") and name != f"files/{expected}"):
            raise _damaged(f"{name} has been altered")
    return nodes


def load(database: Any, archive: zipfile.ZipFile, nodes: list[Node], watch: Watch = unwatched) -> None:
    """Into an empty database: the schema as it was, then the rows, then the migrations since."""
    latest = [node for node in nodes if not any(other[0] == node[0] and other > node for other in nodes)]
    models = tables(MigrationExecutor(database).migrate(latest))
    with transaction.atomic(database.alias):
        if database.vendor == "postgresql":  # a migration that adds a foreign key leaves it checked row by row
            with database.cursor() as cursor:
                cursor.execute("SET CONSTRAINTS ALL DEFERRED")
        for name, model in models.items():
            fields = {field.attname: field for field in model._meta.concrete_fields}
            with archive.open(name) as entry:
                rows = (
                    model(
                        **{
                            key: value if isinstance(fields[key], JSONField) else fields[key].to_python(value)
                            for key, value in json.loads(line).items()
                        }
                    )
                    for line in entry
                )
                while batch := list(islice(rows, BATCH)):
                    watch()
                    model._base_manager.using(database.alias).bulk_create(batch)
        database.check_constraints()
        with database.cursor() as cursor:
            for statement in database.ops.sequence_reset_sql(no_style(), models.values()):
                cursor.execute(statement)
    executor = MigrationExecutor(database)
    executor.migrate(executor.loader.graph.leaf_nodes())


@contextmanager
def database_in(folder: Path) -> Iterator[Any]:
    """It is known to this thread alone, and never synced, since nothing is lost with it."""
    with tempfile.TemporaryDirectory(dir=folder, prefix=FOLDER_PREFIX) as own:
        chosen = {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": Path(own) / "trial.sqlite3",
            "OPTIONS": {"init_command": "PRAGMA synchronous=OFF"},
        }
        connections[TRIAL] = DatabaseWrapper(connections.configure_settings({"default": chosen})["default"], TRIAL)
        try:
            yield connections[TRIAL]
        finally:
            connections[TRIAL].close()
            del connections[TRIAL]


@contextmanager
def naming_damage() -> Iterator[None]:
    """A full disk is no fault of the archive."""
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise (disk.NoRoom() if disk.is_full(error) else _damaged(error)) from None


def try_out(stream: IO[bytes], database: Any, watch: Watch = unwatched) -> tuple[zipfile.ZipFile, list[Node]]:
    with naming_damage():
        archive = zipfile.ZipFile(stream)
        nodes = checked(archive, watch)
        load(database, archive, nodes, watch)
    return archive, nodes
