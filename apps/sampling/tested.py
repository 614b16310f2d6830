"""From a test set's document and results to what a study keeps of it."""

from apps.engine.protocol import SET_SECTION, Ref
from apps.engine.readings.document import Document
from apps.protocols.registry import protocol_named
from apps.protocols.results import Results, summary_of

from .document import Cited, Departed, Tested


def tested(document: Document, results: Results, report: Cited | None = None) -> Tested:
    """Give it an issued report's frozen results, and not today's: the study must agree with what it cites."""
    protocol = protocol_named(document.protocol)
    summaries = {
        str(Ref(section, key)): summary
        for section, metrics in results["summary"].items()
        for key, summary in metrics.items()
    }
    own = {str(Ref(SET_SECTION, key)): value for key, value in results["test_set"].items()}
    included = results["excluded"].count(False)
    main = summary_of(results, protocol.main_figure) if protocol.main_figure else None
    dated = [replicate.date for replicate in document.replicates if not replicate.excluded]
    days = sorted(filter(None, [document.start_date, document.end_date, *dated]))
    return Tested(
        report=report,
        calculator=results["calculator"],
        model=document.stove.name or "",
        fuel=document.fuel.name or "",
        location=", ".join(filter(None, [document.location, document.country])),
        first_day=days[0] if days else "",
        last_day=days[-1] if days else "",
        year=int(days[0][:4]) if days else _typed_year(document),
        made_up=bool(document.made_up),
        replicates=included,
        means={name: summary["mean"] for name, summary in summaries.items()} | own,
        counts={name: summary["n"] for name, summary in summaries.items() if summary["n"] != included},
        main_sd=main["sd"] if main else None,
        names=results.get("names", {}),
        basis=dict(protocol.basis(document)),
        departures=tuple(
            Departed(code=kind["code"], title=kind["title"], section=kind["section"], reason=kind["reason"] or "")
            for kind in results.get("departures", ())
        ),
        deviations=document.method_departures or "",
        other_labs="; ".join(filter(None, [document.fuel.analysed_by, document.other_labs])),
    )


def _typed_year(document: Document) -> int | None:
    return int(document.year) if document.year and 1000 <= document.year <= 9999 else None
