"""A lab of any size, made by copying the demo's test sets within PostgreSQL."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import psycopg

from tests.rig import Installation, Member, Postgres, new_database

# Each copy's id is derived from the original's and the copy's number, so that the tables can be copied apart.
_ID = "md5({}::text || n)::uuid"
_AGE = "created_at - n * interval '1 minute'"
_WORDS = "'no-' || n || ' ' || search_text"
_COPIES = {
    "testsets_testset": {
        "id": _ID.format("id"),
        "code": "code || '-' || n",
        "search_text": _WORDS,
        "fingerprint": "''",
        "created_at": _AGE,
        "updated_at": _AGE,
        "submitted_at": _AGE,
    },
    "testsets_replicate": {"id": _ID.format("id"), "test_set_id": _ID.format("test_set_id")},
    "testsets_result": {"test_set_id": _ID.format("test_set_id")},
    "review_report": {
        "id": _ID.format("id"),
        "test_set_id": _ID.format("test_set_id"),
        "sequence": "sequence + 100 + n",
        "search_text": _WORDS,
        "key": "md5(key || n)",
        "public": "true",
        "created_at": _AGE,
    },
    "review_rank": {
        "id": "nextval('review_rank_id_seq')",
        "report_id": _ID.format("report_id"),
        "issued_at": _AGE.replace("created_at", "issued_at"),
    },
}
_NOT_LISTED = ("testsets_replicate", "testsets_result")
# How a table's rows name their test set, where it is not by `test_set_id`.
_OWNERS = {
    "testsets_testset": "id",
    "review_rank": "(SELECT test_set_id FROM review_report WHERE review_report.id = report_id)",
}
# The heating burn is left out, since its series would make most of the database.
_CODES = ("TOGO-1", "MADE-UP-CLAY", "MADE-UP-HIGH-COV", "MADE-UP-EPTP", "MADE-UP-POT-SWAP")
_KEPT = "SELECT id FROM originals"
ORIGINALS = len(_CODES)


@contextmanager
def lab_of(size: int, postgres: Postgres, *, lists_only: bool = False, **environment: str) -> Iterator[Installation]:
    """Of every five sets, one waits for review and one has an issued report.

    With `lists_only`, the copies have no replicates and no results. A list reads neither, and they are slow to copy.
    """
    url = new_database(postgres.url)
    with Installation(DATABASE_URL=url, **environment) as site:
        (site.folder / "log").write_text(site.run("demo").stdout)
        with psycopg.connect(url, autocommit=True) as database:
            database.execute(
                f"CREATE TEMP TABLE originals AS SELECT id FROM testsets_testset WHERE code IN {_CODES}".encode()
            )
            for table, changes in _COPIES.items():
                if lists_only and table in _NOT_LISTED:
                    continue
                names = [
                    column.name
                    for column in database.execute(f"SELECT * FROM {table} LIMIT 0".encode()).description or ()
                ]
                values = ", ".join(changes.get(name, f'"{name}"') for name in names)
                owner = _OWNERS.get(table, "test_set_id")
                database.execute(
                    f"INSERT INTO {table} SELECT {values} FROM {table}, generate_series(1, {size // ORIGINALS - 1}) n WHERE {owner} IN ({_KEPT})".encode()
                )
            database.execute("VACUUM ANALYZE")
            database.execute("CHECKPOINT")
        yield site


@contextmanager
def small_and_large_lists() -> Iterator[tuple[Installation, Installation]]:
    """Labs of 1,000 and 100,000 test sets, each served by one worker."""
    with (
        Postgres() as postgres,
        lab_of(1000, postgres, lists_only=True) as small,
        lab_of(100_000, postgres, lists_only=True) as large,
    ):
        for site in (small, large):
            site.serve("--workers", 1)
        yield small, large


def sign_in(site: Installation, role: str) -> Member:
    return Member(site.url, f"demo-{role}", site.passwords[f"demo-{role}"])


def fetching(member: Member, path: str, **headers: str) -> Callable[[], None]:
    return lambda: member.get(member.url + path, headers=headers, allow_redirects=False).raise_for_status()
