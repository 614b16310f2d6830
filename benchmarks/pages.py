"""Pages at 100,000 test sets against 1,000."""

from collections.abc import Callable

from tests.rig import Installation, Postgres

from .lab import fetching, lab_of, sign_in
from .measuring import medians, report

ROUNDS = 100


def _pages(site: Installation) -> dict[str, Callable[[], None]]:
    site.serve()
    manager = sign_in(site, "manager")
    token = {"Authorization": f"Bearer {manager.new_token('tests:read', 'reports:read')}"}
    togo = manager.get(f"{site.url}/api/v1/test-sets/?stove=asuto&limit=1", headers=token).json()["results"][0]["id"]
    return {
        "the list": fetching(manager, "/sets/"),
        "the review queue": fetching(manager, "/"),
        "a results page": fetching(manager, f"/sets/{togo}/results/"),
        "test sets over the API, filtered": fetching(
            manager, "/api/v1/test-sets/?protocol=wbt-4.2.3&efficiency_tier_min=1&fuel=charcoal", **token
        ),
        "reports over the API, filtered": fetching(
            manager, "/api/v1/reports/?efficiency_tier_min=2&tested_from=2025-01-01", **token
        ),
    }


def run() -> None:
    with Postgres() as postgres, lab_of(1000, postgres) as small, lab_of(100_000, postgres) as large:
        few, many = _pages(small), _pages(large)
        for name in few:
            before, after = medians(few[name], many[name], rounds=ROUNDS)
            report(name, after / before, f"{after * 1e3:.1f} ms against {before * 1e3:.1f} ms", at_most=1.5)
