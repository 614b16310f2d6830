"""Starting a study's test sets, one for each stove of a list."""

import uuid
from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.audit import Actor, Refused
from apps.engine.language.words import N_
from apps.engine.readings import cells
from apps.engine.readings.cells import Cells
from apps.testsets import catalog_fuels, equipment
from apps.testsets import services as sets
from apps.testsets.models import TestSet

from . import services
from .models import Group, SampledStove, Study
from .pasted import Listed

# What is true of one stove, or of one day's test, and so of no other set.
_NOT_COPIED = {
    *("code", "series", "start_date", "end_date", "year", "humidity_pct", "time_zone", "stove", "sample"),
    *("notes", "method_departures", "other_labs", "credit", "unread"),
    *("safety_index", "safety_ratings", "durability_score"),
}


def shared_cells(source: TestSet) -> Cells:
    """Its general information, as far as that holds for another stove. A judgement is never copied."""
    return {
        path: value
        for path, value in source.cells.items()
        if (path.partition(".")[0] not in _NOT_COPIED or path == "sample.selection")
        and not cells.cell(source.part, path).spec.judgement
    }


@transaction.atomic
def start_sets(
    *,
    actor: Actor,
    study: Study,
    listed: Sequence[Listed],
    prefix: str = "",
    source: TestSet | None = None,
    group: Group | None = None,
    key: uuid.UUID | None = None,
) -> list[SampledStove]:
    """All of them, or none. `group` takes those that the list puts in none, and the first stove is known by `key`."""
    study = services.open_study(actor, study)
    services.require_room(study, [each.serial for each in listed])
    if source:
        services.require_suitable(study, source)
    made: list[SampledStove] = []
    for each in listed:
        stove = SampledStove.objects.create(
            id=key if key and not made else uuid.uuid4(),
            lab=actor.lab,
            study=study,
            group=services.group_named(actor, study, each.group or (group.name if group else "")),
            test_set=_start_set(actor, study, each.serial, prefix, source),
            serial=each.serial,
            size=each.size,
            year_of_sale=each.year_of_sale,
        )
        made.append(stove)
    if not made:
        raise Refused(_("This list holds no stove."))
    changes = {"stoves": [None, [stove.serial for stove in made]]}
    if source:
        changes["general_information_from"] = [None, [str(source)]]
    services.commit(actor, study, N_("Test sets started"), changes)
    return made


def _start_set(actor: Actor, study: Study, serial: str, prefix: str, source: TestSet | None) -> TestSet:
    general: Cells = {"location": actor.lab.name, "country": actor.lab.country or None}
    general |= shared_cells(source) if source else {}
    general |= catalog_fuels.cells(study.method, {"fuel": study.fuel})
    general |= {"code": prefix + serial, "sample.identity": serial} | ({"made_up": True} if study.made_up else {})
    test_set = sets.start_test_set(
        actor=actor,
        protocol=study.protocol,
        general=general,
        stove=study.stove,
        fuel=study.fuel,
        customer=study.customer,
    )
    if source:
        # Whoever typed the copied values may no more approve them here than there.
        test_set.entered_by.add(*source.entered_by.all())
        if not study.fuel:
            TestSet.objects.filter(pk=test_set.pk).update(fuel=source.fuel)
        if instruments := list(source.instruments.all()):
            equipment.link_instruments(actor=actor, test_set=test_set, instruments=instruments)
    return test_set
