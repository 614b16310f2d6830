"""Searches at 100,000 test sets against 1,000, on PostgreSQL."""

from .lab import fetching, sign_in, small_and_large_lists
from .measuring import medians, report

ROUNDS = 30
# Each address, with its target.
SEARCHES = {
    "a search that finds nothing": ("/sets/?q=nowhere", 2),
    "a search of reports that finds nothing": ("/reports/?q=nowhere", 2),
    "a common and a short word that find nothing together": ("/sets/?q=rocket+zq", None),
    "a search that finds one in five": ("/sets/?q=rocket", 2),
    "a search for one number": ("/sets/?q=no-123+rocket", None),
    "two letters that find many": ("/sets/?q=ro", 2),
    "two letters that find nothing": ("/sets/?q=zq", None),
}


def run() -> None:
    with small_and_large_lists() as sites:
        managers = [sign_in(site, "manager") for site in sites]
        for name, (path, target) in SEARCHES.items():
            before, after = medians(*(fetching(manager, path) for manager in managers), rounds=ROUNDS)
            report(name, after / before, f"{after * 1e3:.1f} ms against {before * 1e3:.1f} ms", at_most=target)
