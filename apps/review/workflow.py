"""The steps of `steps`, as programs call them for a test set."""

from collections.abc import Callable
from typing import Any

from apps.accounts.audit import Actor
from apps.testsets.models import State, TestSet

from . import steps
from .steps import STEPS, Step, may_cancel  # noqa: F401  (released here)


def check(actor: Actor, test_set: TestSet, action: str, reason: str = "") -> Step:
    return steps.check(actor, test_set, action, reason)


def move(
    actor: Actor, test_set: TestSet, step: Step, target: State, *, reason: str = "", subject: object = "", **fields: Any
) -> None:
    steps.move(actor, test_set, step, target, reason=reason, subject=subject, **fields)


def _taking(action: str) -> Callable[..., None]:
    def take(*, actor: Actor, test_set: TestSet, reason: str = "") -> None:
        steps.take(action, actor=actor, reviewed=test_set, reason=reason)

    return take


ACTIONS = {action: _taking(action) for action in STEPS if action != "approve"}
submit = ACTIONS["submit"]
recall = ACTIONS["recall"]
send_back = ACTIONS["return"]
correct = ACTIONS["correct"]
cancel = ACTIONS["cancel"]
withdraw = ACTIONS["withdraw"]
