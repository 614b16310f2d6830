"""The preview of LEMS folders, and their import. Both are jobs, on a batch that the import page has kept."""

import re
from collections.abc import Callable
from itertools import count
from typing import NamedTuple
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.access import MemberRequest, staff
from apps.accounts.audit import Actor, Refused
from apps.accounts.models import Route, User
from apps.engine.language.words import N_
from apps.jobs.views import answer
from apps.jobs.work import job, progress

from . import batches, folder_plan, folder_preview
from .batches import Batch
from .folder_import import Importer
from .folder_plan import BY_STOVE, GROUPINGS, Choices, Member, Plan
from .readers.lems.folders import find_tests
from .readers.lems.model import Test

# Reading the tables takes about this share of the time, and the logs the rest.
TABLES_SHARE = 0.2
_NUMBERED = re.compile(r"(place|seen)-([0-9]{1,6})")


class Shown(NamedTuple):
    batch: Batch
    body: str


class Done(NamedTuple):
    """With failures, the batch is kept, so that they can be tried again."""

    set_ids: list[UUID]
    message: str
    failures: list[str]
    batch: Batch


def address(batch: Batch) -> str:
    return f"{reverse('import-folders')}?batch={batch.key}"


def _gone() -> str:
    return _("These folders have been imported, or their preview has expired. If need be, choose them again.")


def _plan(user: User, batch: Batch, choices: Choices) -> Plan:
    if not batch.exists:
        raise Refused(_gone())
    folders = find_tests(batch.files())
    return folder_plan.make_plan(user.lab, folders, choices, lambda share: progress(TABLES_SHARE * share))


def _stepper(plan: Plan) -> Callable[[], None]:
    """Shows the progress, as it is called for each folder's log."""
    done = count()
    return lambda: progress(TABLES_SHARE + (1 - TABLES_SHARE) * next(done) / len(plan.members))


def _preview(user: User, batch: Batch, plan: Plan, choices: Choices) -> Shown:
    step = _stepper(plan)

    def with_log(member: Member) -> Test:
        step()
        return batch.with_log(member.number, member.test)

    context = folder_preview.page(user.lab, plan, choices, with_log)
    context["unread"] = [{"name": name, "error": error} for name, error in batch.unread]
    return Shown(batch, render_to_string("imports/folders_body.html", context))


def _respond(request: MemberRequest, value: Shown | Done) -> HttpResponseBase:
    if isinstance(value, Shown):
        request.form_page = address(value.batch)  # type: ignore[attr-defined]
        return render(request, "imports/folders.html", {"body": value.body, "address": address(value.batch)})
    messages.success(request, value.message)
    for failure in value.failures:
        messages.error(request, failure)
    if value.failures:
        return redirect(address(value.batch))
    return redirect("set", value.set_ids[0]) if len(value.set_ids) == 1 else redirect("sets")


@job(N_("Reading the LEMS folders"), respond=_respond)
def preview_folders(user: User, batch: Batch, choices: Choices) -> Shown:
    return _preview(user, batch, _plan(user, batch, choices), choices)


@job(N_("Importing the LEMS folders"), respond=_respond)
def import_folders(user: User, batch: Batch, choices: Choices) -> Shown | Done:
    """Where a choice cannot be met, nothing is imported, and the preview says why."""
    plan = _plan(user, batch, choices)
    if any(member.problem for member in plan.members):
        return _preview(user, batch, plan, choices)
    importer, step = Importer(Actor.of(user, Route.IMPORT)), _stepper(plan)
    for planned in plan.sets:
        importer.take(planned, step)
    if not importer.failed:
        batch.discard()
    message = _("Folders imported: %(new)s. Already here: %(known)s. Refused: %(refused)s.") % {
        "new": importer.imported,
        "known": importer.known + sum(member.is_known for member in plan.left_out),
        "refused": len(plan.refused) + len(importer.failed),
    }
    failures = [f"{name}: {cause}" for name, cause in importer.failed]
    return Done([test_set.pk for test_set in importer.made], message, failures, batch)


def _choices(data: QueryDict) -> Choices:
    places, seen = {}, {}
    for name, value in data.dict().items():
        if (numbered := _NUMBERED.fullmatch(name)) and value:
            if numbered[1] == "place":
                places[int(numbered[2])] = str(value)
            elif str(value).isdecimal():
                seen[int(numbered[2])] = int(str(value)[:6])
    answers = {name.removeprefix("answer-"): str(data[name]) for name in data if name.startswith("answer-")}
    grouping = str(data.get("grouping"))
    return Choices(grouping if grouping in GROUPINGS else BY_STOVE, answers, places, seen)


@staff
def folders(request: MemberRequest) -> HttpResponseBase:
    batch = batches.find(request.user, request.GET.get("batch", ""))
    if batch is None:
        messages.warning(request, _gone())
        return redirect("import")
    action = request.POST.get("action")
    if action == "discard":
        batch.discard()
        return redirect("import")
    work = import_folders if action == "import" else preview_folders
    started = work.start(request.user, batch, _choices(request.POST), owner=request.user, origin=address(batch))
    return answer(request, started)
