"""Importing workbooks, tables and documents: a preview first, then the import. And the templates to fill in."""

import json
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path
from typing import Any, NamedTuple
from uuid import UUID

from django.contrib import messages
from django.core import signing
from django.db import transaction
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts import files
from apps.accounts.access import MemberRequest, staff
from apps.accounts.audit import Actor, Refused
from apps.accounts.models import Route, User
from apps.engine.language.errors import InputError
from apps.engine.language.words import N_
from apps.engine.readings.document import Document
from apps.jobs.views import answer
from apps.jobs.work import attachments, job, progress
from apps.protocols import loading
from apps.protocols.registry import PROTOCOLS, protocol_named
from apps.protocols.results import calculate
from apps.reports import pdf, spreadsheets
from apps.reports.comparison import metric_label
from apps.reports.report import overview
from apps.testsets import importing
from apps.testsets.models import TestSet
from apps.testsets.views import find_set
from apps.testsets.views.history import described

from . import batches, folder_views, sorting
from .readers import any_file, table
from .readers.lems.names import ENERGY, KINDS, is_wanted, is_zip
from .readers.limits import MAX_FILE_BYTES, MAX_FILES, MAX_LOG_BYTES

PREVIEW_LIFE = timedelta(days=1)
# Of more files than this that hold no test set, as in a folder of notes, only a folded list is shown.
MOST_UNREAD_SHOWN = 10


@dataclass
class Preview:
    name: str
    error: str = ""
    kind: str = ""
    ticket: str = ""
    twin: TestSet | None = None
    notes: list[str] = field(default_factory=list)
    checks: list[tuple[str, str, str, str, bool]] = field(default_factory=list)
    shown: dict[str, Any] = field(default_factory=dict)
    namesake: TestSet | None = None
    filling_ticket: str = ""
    replaced: list[tuple[str, ...]] = field(default_factory=list)

    @property
    def mismatches(self) -> int:
        return sum(not agrees for *_texts, agrees in self.checks)


def _salt(user: User) -> str:
    return f"import:{user.pk}"


def _preview(user: User, name: str, size: int, path: Path) -> Preview:
    try:
        found = sorting.read_other(name, size, path)
    except InputError as error:
        return Preview(name, error=str(error))
    if found.kind == sorting.DATA_ENTRY:
        return Preview(name, kind=found.kind)
    protocol = protocol_named(found.document.protocol)
    checks = [
        (
            c.sheet,
            metric_label(protocol, c.ref),
            protocol.metric(c.ref).show(c.stored),
            protocol.metric(c.ref).show(c.ours),
            c.agrees,
        )
        for c in found.checks
    ]

    # The document waits in the page itself, so a preview stores nothing.
    def ticket(target: TestSet | None = None) -> str:
        into = target and [str(target.pk), target.revision]
        return signing.dumps([name, loading.dump(found.document), into], salt=_salt(user), compress=True)

    preview = Preview(
        name,
        "",
        any_file.KINDS[found.kind],
        ticket(),
        importing.twin_of(user.lab, found.document),
        found.notes,
        checks,
        overview(found.document, calculate(found.document)),
        importing.namesake_of(user.lab, found.document),
    )
    if preview.namesake and preview.namesake.is_editable:
        preview.filling_ticket = ticket(preview.namesake)
        preview.replaced = described(protocol, importing.laid_over(preview.namesake, found.document)[1])
    return preview


def _too_many() -> str:
    return _("Choose at most %(limit)s files at a time.") % {"limit": MAX_FILES}


class Cards(NamedTuple):
    """`folders` is the address of the preview of the LEMS folders that were among the files."""

    cards: str
    folders: str


def _preview_page(request: MemberRequest, value: Cards | str) -> HttpResponse:
    cards, folders = Cards(value, "") if isinstance(value, str) else value
    if folders and not cards:
        return redirect(folders)
    return render(request, "imports/preview.html", {"cards": cards, "folders": folders})


@job(N_("Reading the files"), respond=_preview_page)
def preview_files(user: User, chosen: list[tuple[str, int]]) -> Cards | str:
    """A card for each of the job's attachments, whose paths and sizes are `chosen`. Only test sets count to the limit.

    LEMS's folders are kept for a preview of their own.
    """
    sent = {batches.file_at(name, path): (size, path) for (name, size), path in zip(chosen, attachments(), strict=True)}
    lems, others = sorting.sort_out([*sent])
    kept = [(file.path, sent[file][1]) for file in lems]
    previews, sets_found = [], 0
    for number, file in enumerate(others):
        progress(number / len(others))
        preview = _preview(user, file.name, *sent[file])
        if preview.kind == sorting.DATA_ENTRY:
            kept.append((sorting.as_data_entry(file.path), sent[file][1]))
            continue
        previews.append(preview)
        sets_found += not preview.error
        if sets_found > MAX_FILES:
            raise Refused(_too_many())
    unread = [each for each in previews if each.error]
    if not kept:
        return _cards(previews, unread)
    if sets_found:
        return Cards(_cards(previews, unread), folder_views.address(batches.keep(user, kept)))
    return Cards("", folder_views.address(batches.keep(user, kept, [(each.name, each.error) for each in unread])))


def _cards(previews: list[Preview], unread: list[Preview]) -> str:
    folded = unread if len(unread) > MOST_UNREAD_SHOWN else []
    cards = [each for each in previews if not each.error] if folded else previews
    return render_to_string("imports/previews.html", {"previews": cards, "unread": folded, "is_alone": len(cards) == 1})


def _fill(request: MemberRequest, actor: Actor, document: Document, set_id: UUID, revision: int) -> TestSet:
    test_set = find_set(request, set_id)
    filled = importing.laid_over(test_set, document)[0]
    if not importing.replace_document(actor=actor, test_set=test_set, document=filled, revision=revision):
        raise Refused(_("The test set has changed since you opened it. Review it again."))
    return test_set


def _in_folder(request: MemberRequest) -> list[tuple[str, Any]]:
    """Each upload with its path, which the page's script sends beside it. Without that, a file has only its name."""
    uploads = request.FILES.getlist("folder")
    paths = [files.plain_name(upload.name) for upload in uploads]
    with suppress(ValueError, TypeError, RecursionError):
        folders = [str(path).split("/")[:-1] for path in json.loads(request.POST.get("paths", ""))]
        paths = ["/".join([*map(files.plain_name, within), name]) for within, name in zip(folders, paths, strict=True)]
    return [
        (path, upload)
        for path, upload in zip(paths, uploads, strict=True)
        if any_file.is_importable(str(upload.name)) or is_zip(path)
    ]


@staff
def choose(request: MemberRequest) -> HttpResponseBase:
    singly = [(files.plain_name(upload.name), upload) for upload in request.FILES.getlist("files")]
    uploads = singly + _in_folder(request)
    if sum(not is_wanted(path) for path, _upload in singly) > MAX_FILES:
        messages.error(request, _too_many())
    elif uploads:
        started = preview_files.start(
            request.user,
            [(path, upload.size) for path, upload in uploads],
            owner=request.user,
            origin=request.path,
            attachments=[
                upload.chunks() if (upload.size or 0) <= MAX_FILE_BYTES or is_wanted(path) else ()
                for path, upload in uploads
            ],
        )
        return answer(request, started)
    elif request.method == "POST":
        messages.error(request, _("Choose a file, or a folder that holds workbooks, tables or documents."))
    context = {
        "protocols": PROTOCOLS.values(),
        "suffixes": " ".join([*any_file.SUFFIXES, ".zip"]),
        "wanted": "|".join(KINDS),
        "readings": ENERGY,
        "limit_bytes": str(MAX_LOG_BYTES),
        "limit_mb": MAX_LOG_BYTES >> 20,
        "most_folders": MAX_FILES,
        "waiting": [(batch.title, folder_views.address(batch)) for batch in batches.waiting_for(request.user)],
    }
    return render(request, "imports/choose.html", context)


@staff
@require_POST
def confirm(request: MemberRequest) -> HttpResponse:
    actor, made = Actor.of(request.user, Route.IMPORT), []
    with transaction.atomic():
        for ticket in filter(None, request.POST.getlist("ticket")):
            try:
                name, data, into = signing.loads(ticket, salt=_salt(request.user), max_age=PREVIEW_LIFE)
            except signing.BadSignature:
                raise Refused(_("This preview has expired. Choose the files again.")) from None
            document = loading.load(data)
            made.append(
                (_fill(request, actor, document, *into), True)
                if into
                else importing.import_document(actor=actor, document=document, source=name)
            )
    new = sum(created for _set, created in made)
    messages.success(
        request, _("Test sets imported: %(new)s. Already here: %(known)s.") % {"new": new, "known": len(made) - new}
    )
    return redirect("set", made[0][0].pk) if len(made) == 1 else redirect("sets")


def _template(rows: Any, name: object, kind: str) -> HttpResponseBase:
    file_name = pdf.file_name(name, _("readings"), suffix=kind)
    return (
        spreadsheets.csv_response(list(rows), file_name)
        if kind == "csv"
        else spreadsheets.xlsx_response({_("Readings"): rows}, file_name)
    )


@staff
def blank_template(request: MemberRequest, protocol: str, kind: str) -> HttpResponseBase:
    if protocol not in PROTOCOLS:
        raise Http404
    return _template(table.template_rows(loading.join(PROTOCOLS[protocol], {}), fullest=True), protocol, kind)


@staff
def set_template(request: MemberRequest, set_id: UUID, kind: str) -> HttpResponseBase:
    test_set = find_set(request, set_id)
    return _template(table.template_rows(test_set.document()), test_set, kind)
