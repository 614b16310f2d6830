"""Every route, and who may use it. A route that is missing here fails the permission test."""

from types import SimpleNamespace

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import URLResolver, get_resolver, reverse

from apps.accounts import audit, files
from apps.accounts import services as accounts
from apps.accounts.audit import Actor
from apps.accounts.models import Token
from apps.catalog.models import Calibration, Customer, Fuel, Instrument, StovePhoto
from apps.imports.services import attach_log
from apps.inventory import services as inventory
from apps.inventory.models import Submission
from apps.operations.demo import made_up
from apps.operations.demo.made_up_iso import iso
from apps.review import sharing
from apps.studies import services as studies
from apps.studies.models import Group, SampledStove, Study
from apps.testsets.views.results import print_sheets
from benchmarks import made_up_log
from tests.studies.issued import issue, study_of

ANYONE, MEMBERS, STAFF, MANAGERS = (
    {"anonymous", "partner", "technician", "manager"},
    {"partner", "technician", "manager"},
    {"technician", "manager"},
    {"manager"},
)

# Names of routes, by the method to try and the roles allowed.
ROUTES = {
    (
        "GET",
        "anyone",
    ): "health service-worker sign-in setup set-password verify public public-scatter public-side-by-side public-report public-pdf public-json public-studies api:schema api:docs",
    ("POST", "anyone"): "sign-out language",
    (
        "GET",
        "members",
    ): "home account change-password reports export-reports report-scatter report-side-by-side report report-pdf report-public-pdf report-json report-xlsx report-csv submissions export-submissions submission-file upload-form upload-file "
    "study-reports study-report study-report-pdf study-report-public-pdf study-report-json study-report-xlsx api:study-changes-list "
    "api:study-reports-list api:study-reports-detail api:study-reports-pdf api:study-reports-frozen api:study-reports-xlsx "
    "api:reports-list api:reports-export api:reports-detail api:reports-pdf api:reports-frozen api:reports-xlsx api:reports-csv api:changes-list "
    "api:submissions-list api:submissions-export api:submissions-detail api:submissions-file api:upload-forms-detail",
    ("POST", "members"): "revoke-token",
    (
        "GET",
        "staff",
    ): "stoves new-stove stove stove-trend-csv photo fuels new-fuel fuel instruments new-instrument instrument customers new-customer customer set-customer api:customers-list api:customers-detail certificate sets new-set export-sets set general equipment uncertainty replicate-uncertainty results "
    "statistics equation set-json set-xlsx set-csv set-sheets history replicate guided next-replicate outbox-member blank-sheets import import-folders blank-xlsx blank-csv set-template logs log-outcome log-settings log "
    "job job-result log-original review set-report set-pdf compare compare-pdf planner scatter side-by-side api:stoves-list api:stoves-detail api:fuels-list api:fuels-detail api:instruments-list api:instruments-detail api:test-sets-list "
    "studies new-study start-study study study-plan study-groups study-planner study-stoves study-add-set study-stove study-results study-history "
    "study-review study-pdf api:studies-list api:studies-detail api:studies-results "
    "api:test-sets-export api:test-sets-detail api:test-sets-document api:test-sets-results api:test-sets-report api:test-sets-logs",
    (
        "POST",
        "staff",
    ): "remove-photo set-customer api:customers-list uncertainty replicate-uncertainty general general-live add-replicate next-replicate delete-set restore-set retry-results replicate replicate-live remove-replicate confirm-import log-settings retry-log "
    "start-study study-plan study-groups study-stoves study-add-set study-stove delete-study restore-study remove-study-group remove-study-stove "
    "study-submit study-recall study-correct study-cancel-correction "
    "retry-job remove-log submit recall correct cancel-correction api:stoves-list api:fuels-list api:instruments-list api:test-sets-list api:test-sets-logs",
    ("PUT", "staff"): "api:test-sets-document api:test-sets-customer",
    ("PATCH", "staff"): "api:test-sets-readings",
    ("GET", "managers"): "status lab new-member member lab-history edit-submission",
    (
        "POST",
        "managers",
    ): "status back-up-now backup password-link remove-calibration judge-set judge-replicate return withdraw approve share study-return study-withdraw study-approve study-share api:submissions-list api:submissions-validate",
}
ROLES = {"anyone": ANYONE, "members": MEMBERS, "staff": STAFF, "managers": MANAGERS}
SUBMISSION = {
    "lead_testing_group": "Lab a",
    "lead_testing_group_type": "university",
    "year": 2025,
    "primary_fuel": "charcoal",
    "test_fuel": "charcoal",
    "region": "africa",
    "country": "Togo",
}
LOG = "\n".join(made_up_log.lines(1100, step_s=8, wide=False)).encode()


def all_routes(patterns=None, prefix=""):
    """Each route's name, with the names of its arguments."""
    found = {}
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(entry, URLResolver):
            found |= all_routes(entry.url_patterns, f"{entry.namespace}:" if entry.namespace else prefix)
        else:
            found[prefix + entry.name] = list(entry.pattern.converters)
    return found


def furnish(lab, text=""):
    """One of everything, in `lab`. `text` goes into every name."""
    manager, technician = Actor.of(lab.manager), Actor.of(lab.technician)
    data = made_up.rocket() | {"notes": text or None, "testers": text or None}
    data["stove"]["name"] += text
    data["fuel"] = data["fuel"] | {"name": f"Wood{text}"}
    test_set = lab.draft(data | {"code": f"Draft{text}"})
    replicate = test_set.replicates.first()
    with_form = lab.issue(iso() | {"code": f"With an upload form{text}", "replicates": iso()["replicates"][:1]})
    sharing.share(actor=manager, report=with_form, public=False, partners=list(lab.lab.members.filter(role="partner")))
    report = lab.issue(data | {"code": f"Issued{text}"})
    sharing.share(actor=manager, report=report, public=True, partners=[])
    rows = SimpleNamespace(
        photo=StovePhoto(stove=test_set.stove, name=f"photo{text}", sha256=files.store([b"jpeg"])),
        customer=Customer(name=f"Customer{text}", contact_person=f"Contact{text}", address=text),
        instrument=(instrument := Instrument(name=f"Scale{text}")),
        calibration=Calibration(
            instrument=instrument,
            date="2025-01-01",
            due="2026-01-01",
            certificate_name=f"c{text}.pdf",
            certificate_sha256=files.store([b"pdf"]),
        ),
    )
    for row in vars(rows).values():
        audit.save(manager, row)
    inventory.save(
        actor=manager, submission=(submission := Submission(report=report, **SUBMISSION | {"test_notes": text}))
    )
    accounts.make_token(actor=manager, name=f"token{text}", scopes=[], days=1)
    study = Study(title=f"Study{text}", protocol=report.protocol, stove=report.stove, customer=rows.customer)
    study.metric = str(study.method.main_figure)
    studies.save_study(actor=technician, study=study)
    group, empty = (
        studies.save_group(actor=technician, study=study, group=Group(name=name + text)) for name in ("Group", "Empty")
    )
    sampled = SampledStove(test_set=report.test_set, group=group, serial=f"Serial{text}", size=text)
    studies.save_stove(actor=technician, study=study, stove=sampled)
    issued_study = issue(lab, study_of(lab, [report], f"Issued study{text}", customer=rows.customer, selection=text))
    sharing.share(actor=manager, report=issued_study, public=True, partners=[])
    return {
        "issued_study_id": issued_study.pk,
        "set_id": test_set.pk,
        "replicate_id": replicate.pk,
        "report_id": report.pk,
        "study_id": study.pk,
        "group_id": empty.pk,
        "sampled_id": sampled.pk,
        "with_form_id": with_form.pk,
        "log_id": attach_log(
            actor=technician, replicate=replicate, upload=SimpleUploadedFile("log.csv", LOG), purpose="exhaust"
        ).pk,
        "stove_id": test_set.stove_id,
        "fuel_id": Fuel.objects.filter(lab=lab.lab).first().pk,
        "photo_id": rows.photo.pk,
        "instrument_id": instrument.pk,
        "customer_id": rows.customer.pk,
        "calibration_id": rows.calibration.pk,
        "submission_id": submission.pk,
        "token_id": Token.objects.get(name=f"token{text}", lab=lab.lab).pk,
        "user_id": lab.technician.pk,
        "key": report.key,
        "job_id": print_sheets.start("wbt-4.2.3", {"code": text}, {}, text, owner=lab.manager).pk,
        "setup": accounts.setup_link().split("/")[-2],
        "set-password": accounts.password_link(actor=manager, user=lab.technician).split("/")[-2],
        "protocol": "wbt-4.2.3",
        "section": "iwa",
        "metric": "high_power_efficiency_pct",
        "number": 1,
        "kind": "csv",
    }


_API_IDS = {
    "stoves": "stove_id",
    "fuels": "fuel_id",
    "instruments": "instrument_id",
    "customers": "customer_id",
    "test-sets": "set_id",
    "reports": "report_id",
    "studies": "study_id",
    "study-reports": "issued_study_id",
    "submissions": "submission_id",
}


def url_of(name, things):
    if "upload-" in name:
        return reverse(name, args=[things["with_form_id"]])
    if name.startswith(("study-report", "study-share")):
        things = things | {"report_id": things["issued_study_id"]}
    own = next((key for prefix, key in _API_IDS.items() if name.startswith(f"api:{prefix}")), None)
    return reverse(
        name,
        kwargs={
            argument: things[{"id": own, "secret": name}.get(argument, argument)] for argument in all_routes()[name]
        },
    )
