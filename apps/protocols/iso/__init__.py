"""ISO 19867-1:2018, with the tiers of ISO/TR 19867-3. We have not seen either text: see docs/protocols/iso.md."""

from apps.engine.language.words import N_
from apps.engine.protocol import Protocol, Ref
from apps.engine.readings import uncertainty_notes

from . import calculation, charts, report, sheets, steps
from .bench import remarks_alone
from .comparing import CAUTIONS, conditions
from .departures import DEPARTURES
from .document import IsoDocument, IsoReplicate
from .logs import LOGS
from .metrics import COMBINED, SECTIONS
from .upload import UPLOAD_FORM

ISO: Protocol[IsoDocument, IsoReplicate] = Protocol(
    key="iso-19867-1",
    name=N_("ISO 19867-1"),
    title=N_("ISO 19867-1:2018, laboratory test sequence for cookstoves"),
    purpose=N_("Efficiency and emissions at up to three power levels, with ISO tiers."),
    document=IsoDocument,
    replicate=IsoReplicate,
    sections=SECTIONS,
    calculate=calculation.calculate,
    conclude=calculation.conclude,
    general_sheet=sheets.general_sheet,
    replicate_sheet=sheets.replicate_sheet,
    steps=steps.steps,
    headline=tuple(Ref(COMBINED, metric.key) for metric in SECTIONS[0].metrics if metric.tiers),
    main_figure=Ref(COMBINED, "efficiency_no_char_pct"),
    benchmarks=(Ref(COMBINED, "efficiency_no_char_pct"),),
    carried=sheets.CARRIED,
    conditions=conditions,
    cautions=CAUTIONS,
    logs=LOGS,
    departures=DEPARTURES,
    uncertainty_notes=uncertainty_notes.common,
    marks=charts.marks,
    set_charts=charts.set_charts,
    fullest=sheets.FULLEST,
    remarks_alone=remarks_alone,
    upload_form=UPLOAD_FORM,
    rating=report.RATING,
    report=report.REPORT,
    basis=report.basis,
    min_replicates=5,
    confidence=0.90,
)
