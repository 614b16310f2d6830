"""What the demo lab has done: its test sets, each taken as far as a draft, a review or an issued report."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from apps.accounts import files
from apps.accounts.audit import Actor
from apps.accounts.models import User
from apps.catalog.models import Customer
from apps.engine.readings.edits import Edit
from apps.imports import services as logs
from apps.imports.models import LogFile, LogStatus
from apps.protocols import loading
from apps.protocols.wbt import WBT
from apps.protocols.wbt.document import Checklist
from apps.review import issuing, sharing, workflow
from apps.review.models import Report
from apps.testsets import equipment, importing
from apps.testsets import services as sets
from apps.testsets.models import TestSet

from . import made_up, made_up_cooking, made_up_iso
from .catalog import CLAY, GASIFIER, OPEN_FIRE, Catalog
from .made_up_logs import Logged, heating_log, iso_log, wbt_log
from .made_up_stoves import Data, iso, received, reference_tests, wbt
from .togo import togo


class Approval(NamedTuple):
    """A set whose report is to be issued, and shared with the partner."""

    test_set: TestSet
    public: bool


@dataclass(frozen=True)
class Work:
    manager: Actor
    technician: Actor
    partner: User
    catalog: Catalog
    site_url: str

    def enter_all(self) -> list[Approval]:
        """Each report takes seconds to draw, so only three sets on each scale of tiers are to be approved."""
        for data in reference_tests():
            self.enter(data)
        for data in made_up_cooking.cooking_tests():
            self.enter(received(data, month=9))
        approvals = [*self.compared_stoves()]
        heating = received(made_up.heating(30), month=2, mark="H-0007")
        self.enter(heating, logged=[heating_log(burn) for burn in heating["replicates"]])
        self.enter(received(made_up.pot_swap(), month=4, mark="K-0112"))
        self.enter(received(made_up.eptp(), month=4, mark="R-0042"))
        rocket = received(made_up_iso.iso(), month=5, mark="R-0042")
        self.enter(rocket, self.catalog.maker, _logged(rocket, iso_log, 1))
        workflow.submit(actor=self.technician, test_set=self.enter(received(made_up.open_fire(), month=3)))
        rocket = received(made_up.rocket(), month=3, mark="R-0042")
        approvals.append(Approval(self.enter(rocket, self.catalog.maker, _logged(rocket, wbt_log, 3)), public=True))
        importing.import_document(actor=self.technician, document=loading.load(togo()))
        return approvals

    def compared_stoves(self) -> Iterator[Approval]:
        programme = self.catalog.programme
        for data, mark in (
            (wbt("MADE-UP-CLAY", CLAY, fuel=1.35, smoke=1.9, safety=78), "C-0019"),
            (wbt("MADE-UP-FAN", GASIFIER, fuel=0.72, smoke=0.22, safety=89), "G-0301"),
        ):
            yield Approval(self.enter(received(data, month=2, mark=mark), programme), public=True)
        fire = iso("MADE-UP-ISO-FIRE", OPEN_FIRE, fuel=1.95, smoke=3, safety=44)
        yield Approval(self.enter(received(fire, month=6), programme), public=True)
        clay = iso("MADE-UP-ISO-CLAY", CLAY, fuel=1.3, smoke=1.8, safety=78, durability=28)
        yield Approval(self.enter(received(clay, month=7, mark="C-0019"), programme), public=False)
        fan = iso("MADE-UP-ISO-FAN", GASIFIER, fuel=0.72, smoke=0.33, safety=88, durability=21)
        fan = received(fan, month=8, mark="G-0301")
        yield Approval(self.enter(fan, programme, _logged(fan, iso_log, 1)), public=True)

    def enter(self, data: Data, customer: Customer | None = None, logged: Sequence[Logged] = ()) -> TestSet:
        """`logged` stand in for the first replicates. The instruments give all uncertainties but the fuel's."""
        actor, catalog = self.technician, self.catalog
        replicates = [*(each.typed for each in logged), *data["replicates"][len(logged) :]]
        document = loading.load(data | {"replicates": replicates, "uncertainty": {"calorific_pct": 1}})
        test_set, _ = importing.import_document(actor=actor, document=document)
        wood = catalog.wood if data["fuel"]["name"] == made_up.WOOD["name"] else None
        equipment.choose(actor=actor, test_set=test_set, stove=catalog.stoves[data["stove"]["name"]], fuel=wood)
        under_hood = "emissions" in data or "quality" in replicates[0]
        instruments = [*catalog.bench, *(catalog.hood if under_hood else ())]
        equipment.link_instruments(actor=actor, test_set=test_set, instruments=instruments)
        equipment.choose_customer(actor=actor, test_set=test_set, customer=customer)
        for replicate, file in zip(test_set.replicates.all(), logged, strict=False):
            log = _read(f"{data['code'].lower()}-{replicate.number}.csv", file)
            logs.add_log(actor=actor, test_set=sets.lock(test_set), replicate=replicate, log=log)
        return test_set

    def issue(self, test_set: TestSet, *, public: bool) -> None:
        sharing.share(actor=self.manager, report=self.approve(test_set), public=public, partners=[self.partner])

    def approve(self, test_set: TestSet) -> Report:
        if test_set.protocol == WBT.key:
            met = {f"checklist.{name}": Edit("true") for name in Checklist.model_fields}
            sets.save_edits(actor=self.manager, test_set=test_set, typed=met)
        workflow.submit(actor=self.technician, test_set=test_set)
        test_set.refresh_from_db()
        return issuing.approve(
            actor=self.manager, test_set=test_set, revision=test_set.revision, site_url=self.site_url
        )


def _logged(data: Data, log: Callable[[Data, int], Logged], count: int) -> list[Logged]:
    return [log(replicate, seed) for seed, replicate in enumerate(data["replicates"][:count])]


def _read(name: str, file: Logged) -> LogFile:
    """Stored and read at once, since no worker can see the lab before it is whole."""
    from apps.imports import channels  # NumPy is slow to import

    log = LogFile(name=name, sha256=files.store([file.content]), size=len(file.content), mapping=file.mapping)
    channels.read(log)
    log.status, log.progress_pct = LogStatus.READY, 100
    return log
