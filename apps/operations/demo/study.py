"""The demo's made-up study. It is small, since each approved stove costs a PDF."""

from apps.protocols.wbt import WBT
from apps.studies import services
from apps.studies.models import Group, SampledStove, Study
from apps.testsets.models import TestSet

from .catalog import PROJECT
from .made_up_stoves import TESTERS, received, without_emissions
from .work import Work

SOLD = {2022: 4200, 2024: 6800}
# Serial number, size, year of sale, and how much fuel it takes beside a new rocket stove. The last is still a draft.
STOVES = (
    ("P-00417", "Large", 2022, 1.19),
    ("P-01286", "Small", 2022, 1.16),
    ("P-06031", "Large", 2024, 1.08),
    ("P-07754", "Small", 2024, 1.06),
    ("P-09102", "Large", 2024, 1.10),
)


def enter(work: Work) -> list[TestSet]:
    """The sets that are to be approved."""
    actor, customer = work.technician, work.catalog.programme
    study = Study(
        title="Made-up study of used stoves",
        protocol=WBT.key,
        stove=work.catalog.stoves[PROJECT],
        fuel=work.catalog.wood,
        customer=customer,
        metric=str(WBT.main_figure),
        baseline_figure=15,
        baseline_fuel=6,
        baseline_fuel_unit="kg/day",
        selection="Drawn by lot from made-up sales records. A real study needs more stoves.",
        made_up=True,
    )
    services.save_study(actor=actor, study=study)
    for year, population in SOLD.items():
        services.save_group(actor=actor, study=study, group=Group(name=str(year), population=population))
    test_sets = []
    for serial, size, year, fuel in STOVES:
        data = received(without_emissions(f"MADE-UP-{serial}", PROJECT, fuel, TESTERS[0]), month=10, mark=serial)
        data["sample"] |= {"condition": "Used, and whole", "selection": study.selection}
        test_sets.append(work.enter(data, customer))
        stove = SampledStove(test_set=test_sets[-1], serial=serial, size=size, year_of_sale=year)
        services.save_stove(actor=actor, study=study, stove=stove)
    return test_sets[:-1]
