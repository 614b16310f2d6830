"""Made-up studies, in which each stove has only the figures that a test needs."""

import json

from apps.sampling import document
from apps.sampling.results import calculate

MAIN = "iwa.high_power_efficiency_pct"
ISSUE = {
    "lab": {"name": "Made-up Lab", "address": "1 Kiln Road", "country": "Togo"},
    "customer": {"name": "Made-up Carbon"},
    "entered_by": ["Ama"],
    "number": "ML-0031",
    "revision": 1,
    "approved_at": "2026-03-02T10:00:00+00:00",
    "approved_by": "Kofi",
    "approver_function": "Manager",
    "verify_url": "https://lab.example/verify/abc",
}
DEPARTURE = {"code": "lid", "title": "A lid was used", "section": "WBT 4.2.3, III", "reason": "Wind"}


def a_test(mean, number="B", **changes):
    report = {"number": f"R-{number}", "revision": 1, "sha256": f"{number}".encode().hex().rjust(64, "a")}
    usual = {"report": report, "calculator": 3, "model": "Jiko", "fuel": "Charcoal", "year": 2026, "replicates": 3}
    return usual | {"means": {MAIN: mean, "simmer.firepower_w": int.from_bytes(f"{number}".encode())}} | changes


def data_of(*groups, **changes):
    """Each group is its population, then its stoves' means. They are named A, B …, and their stoves A1, A2 …"""
    named = dict(zip("ABCDEFGHIJKL", groups, strict=False))
    return {
        "title": "Made-up monitoring",
        "protocol": "wbt-4.2.3",
        "metric": MAIN,
        "groups": [{"name": name, "population": group[0]} for name, group in named.items()],
        "stoves": [
            {"serial": f"{name}{n}", "group": name, "sold_in": 2024 - index, "tested": a_test(mean, f"{name}{n}")}
            for index, (name, group) in enumerate(named.items())
            for n, mean in enumerate(group[1:], 1)
        ],
    } | changes


def two_groups(**changes):
    return data_of((300, 30, 32, 34), (100, 20, 24, 28, 32), **changes)


def worked_out(data, metric=None):
    results = calculate(document.load(data), metric)
    json.dumps(results, allow_nan=False)
    return results
