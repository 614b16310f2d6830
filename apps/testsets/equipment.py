"""Copying the catalog into a test set, so that later edits of the catalog change no past result."""

from collections.abc import Iterable

from django.db import transaction

from apps.accounts.audit import Actor
from apps.catalog.models import Customer, Fuel, Instrument, Stove
from apps.engine.language.words import N_
from apps.engine.readings.cells import Cells
from apps.engine.readings.edits import with_cells
from apps.protocols import loading

from . import catalog_fuels, services
from .models import EDITABLE, State, TestSet
from .uncertainty import from_instruments


def _copy(actor: Actor, test_set: TestSet, values: Cells, action: str, *, readings: bool) -> None:
    before = test_set.cells
    test_set.cells = loading.split(loading.join(test_set.method, with_cells(before, values)))[0]
    services.commit(actor, test_set, action, services.changes_between(before, test_set.cells), readings=readings)


def _instrument_cells(test_set: TestSet) -> Cells:
    return {"instruments": [instrument.record() for instrument in test_set.instruments.all()] or None}


@transaction.atomic
def choose(
    *, actor: Actor, test_set: TestSet, stove: Stove | None = None, fuel: Fuel | None = None, **further: Fuel | None
) -> None:
    """`further` are fuels by their group in the document, such as `fuel_2`."""
    test_set = services.lock(test_set)
    services.require_editable(test_set)
    test_set.stove, test_set.fuel = stove or test_set.stove, fuel or test_set.fuel
    _copy(
        actor,
        test_set,
        (stove.cells() if stove else {}) | catalog_fuels.cells(test_set.method, {"fuel": fuel, **further}),
        N_("Copied from the catalog"),
        readings=True,
    )


def may_choose_customer(actor: Actor, test_set: TestSet) -> bool:
    """A customer is not a reading, so a manager may still choose one during review."""
    return test_set.is_editable or (actor.manages and test_set.state == State.SUBMITTED)


@transaction.atomic
def choose_customer(*, actor: Actor, test_set: TestSet, customer: Customer | None) -> None:
    """Nothing is copied: a report takes the customer's details as they stand at its approval."""
    test_set = services.lock(test_set)
    if test_set.customer == customer:
        return
    if not may_choose_customer(actor, test_set):
        services.require_editable(test_set)
    names = [each and each.name for each in (test_set.customer, customer)]
    test_set.customer = customer
    services.commit(actor, test_set, N_("Customer changed"), {"customer": names}, readings=False)


@transaction.atomic
def link_instruments(*, actor: Actor, test_set: TestSet, instruments: Iterable[Instrument]) -> None:
    test_set = services.lock(test_set)
    services.require_editable(test_set)
    test_set.instruments.set(instruments)
    filled = from_instruments(test_set)
    _copy(actor, test_set, _instrument_cells(test_set) | filled, N_("Instruments linked"), readings=bool(filled))


@transaction.atomic
def use_instruments_uncertainty(*, actor: Actor, test_set: TestSet) -> None:
    """In place of typed values too."""
    test_set = services.lock(test_set)
    services.require_editable(test_set)
    if filled := from_instruments(test_set, over_typed=True):
        _copy(actor, test_set, filled, N_("Uncertainties changed"), readings=True)


def follow_instrument(actor: Actor, instrument: Instrument, **_: object) -> None:
    """A calibration entered late still reaches the sets that are not yet approved.

    An uncertainty changes results, so it reaches only those whose readings may be changed.
    """
    for test_set in (
        instrument.test_sets.filter(state__in=[*EDITABLE, State.SUBMITTED])
        .select_for_update(no_key=True, of=["self"])
        .order_by("pk")
    ):
        filled = from_instruments(test_set) if test_set.is_editable else {}
        action = N_("Uncertainties changed in the catalog") if filled else N_("Calibration updated")
        _copy(actor, test_set, _instrument_cells(test_set) | filled, action, readings=False)
