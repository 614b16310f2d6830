"""Working out and storing a test set's results. Safe to run twice, late or out of order."""

import logging
from collections.abc import Callable
from datetime import timedelta
from functools import partial

from celery import shared_task
from django.conf import settings
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext

from apps.accounts.hooks import Hook
from apps.jobs import dispatch, waiting
from apps.protocols.results import CALCULATOR_VERSION, calculate
from apps.reports.digest import digest

from . import queue
from .models import Result, TestSet, tier_text

log = logging.getLogger(__name__)

SWEEP_BATCH = 500

# Each says whether it changed any, such as those from logger files.
preparations: Hook[[TestSet], bool] = Hook("Bringing derived readings up to date before a calculation")


@shared_task(name="calculate_results")
def calculate_results(test_set_id: str) -> None:
    """Called in a web process, this has a worker do it next, and waits."""
    if dispatch.must_delegate():
        return finish_results(test_set_id, waiting.LONGEST_S)
    due = _due(test_set_id)
    queue.counted(
        calculate_results,
        test_set_id,
        due=due.exists,
        work=lambda: _calculate(test_set_id),
        give_up=lambda sentence: _fail(due, lambda: gettext(sentence)),
    )


def finish_results(test_set_id: object, seconds: float | None = None) -> None:
    """For someone who is waiting. The last save's own message may still be held, so this sends another."""
    due = _due(test_set_id)
    queue.finish(calculate_results, test_set_id, lambda: not due.exists(), seconds)


def _due(test_set_id: object) -> QuerySet[TestSet]:
    return TestSet.objects.stale().filter(pk=str(test_set_id), failure="")


def _fail(test_set: QuerySet[TestSet], sentence: Callable[[], str]) -> None:
    with translation.override(test_set.values_list("lab__language", flat=True).first()):
        test_set.update(failure=sentence())


def _calculate(test_set_id: str) -> None:
    test_set = _due(test_set_id).first()
    if test_set is None:
        return
    try:
        if any(preparations.run(test_set)):
            test_set.refresh_from_db()
        results = calculate(test_set.document())
    except (InterfaceError, OperationalError):
        raise  # the database is away, and the sweep will try again
    except Exception as error:
        log.exception("The results of test set %s could not be worked out", test_set_id)
        _fail(TestSet.objects.filter(pk=test_set_id, revision=test_set.revision), partial(queue.sentence_for, error))
        return
    digested = digest(results)
    with transaction.atomic():
        # Any change since the readings were loaded has raised the revision, and queued its own task.
        unchanged = TestSet.objects.filter(pk=test_set_id, revision=test_set.revision)
        if unchanged.update(
            calculated_by=CALCULATOR_VERSION,
            failure="",
            digest=digested,
            tier_text=tier_text(digested["indicators"]),
        ):
            row = Result(test_set=test_set, revision=test_set.revision, calculator=CALCULATOR_VERSION, data=results)
            Result.objects.bulk_create(
                [row],
                update_conflicts=True,
                unique_fields=["test_set"],
                update_fields=["revision", "calculator", "data", "calculated_at"],
            )


@shared_task(name="calculate_batch")
def calculate_batch(test_set_ids: str) -> None:
    """Several sets for one message, which would otherwise cost as much as a calculation."""
    for test_set_id in test_set_ids.split(","):
        calculate_results(test_set_id)


def sweep_results() -> None:
    waited = timezone.now() - timedelta(seconds=settings.SWEEP_SECONDS)
    overdue = list(
        TestSet.objects.stale()
        .filter(failure="", queued_at__lt=waited)
        .order_by("queued_at")
        .values_list("pk", flat=True)[:SWEEP_BATCH]
    )
    for test_set_id in overdue:
        TestSet.objects.filter(pk=test_set_id).update(queued_at=timezone.now())
        queue.send(calculate_results, test_set_id)


@transaction.atomic
def recalculate(test_set: TestSet) -> None:
    """Work the results out anew, as after a failure."""
    TestSet.objects.filter(pk=test_set.pk).update(calculated_by=0, failure="", queued_at=timezone.now())
    queue.send_on_commit(calculate_results, test_set.pk)
