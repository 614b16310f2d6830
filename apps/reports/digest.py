"""The few figures of a result that lists show and filter by, so that they never load the whole of it."""

from collections.abc import Mapping
from typing import Any, cast

from apps.engine.protocol import Protocol, Ref
from apps.engine.working.statistics import Summary
from apps.protocols.registry import protocol_named
from apps.protocols.results import Results, blocking_errors, figure, summary_of

from . import departures


def digest(results: Results) -> dict[str, Any]:
    """An indicator's key has its scale's prefix, since lists mix protocols."""
    protocol = protocol_named(results["protocol"])
    covs = [
        cov
        for ref in (*protocol.headline, *protocol.benchmarks)
        if (summary := summary_of(results, ref)) and (cov := summary["cov_pct"]) is not None
    ]
    prefix = protocol.rating.prefix if protocol.rating else ""
    return {
        "figures": {str(ref): value for ref in protocol.headline if (value := figure(results, ref)) is not None},
        "spreads": {
            str(ref): {"n": summary["n"], "sd": summary["sd"]}
            for ref in protocol.headline
            if (summary := summary_of(results, ref))
        },
        "indicators": {prefix + key: tier for key, tier in results["indicators"].items() if tier is not None},
        "verdicts": {key: verdict["met"] for key, verdict in results["verdicts"].items()},
        "departures": departures.of(results),
        "replicates": results["excluded"].count(False),
        "worst_cov_pct": max(covs, default=None),
        "errors": len(blocking_errors(results)),
        "warnings": sum(finding["severity"] == "warning" for finding in results["findings"]),
    }


def headline(protocol: Protocol, digested: Mapping[str, Any]) -> list[tuple[str, str, str]]:
    """Label, figure and unit."""
    figures = digested.get("figures", {})
    return [
        (metric.title, metric.show_for_tier(figures[str(ref)]), metric.unit)
        for ref in protocol.headline
        if str(ref) in figures and (metric := protocol.metric(ref))
    ]


def summary_in(protocol: Protocol, digested: Mapping[str, Any], ref: Ref) -> Summary | None:
    """A headline figure's mean, n and SD: enough for its interval and its tier.

    An issued report's digest never changes, and the first release's has no `spreads`. Its mean serves alone, except
    where the tier would then come out better than it was given.
    """
    mean = digested.get("figures", {}).get(str(ref))
    if mean is None or ("spreads" not in digested and protocol.rating and protocol.rating.worse_end):
        return None
    spread = digested.get("spreads", {}).get(str(ref), {"n": digested["replicates"], "sd": None})
    return cast(Summary, {"mean": mean, **spread})
