"""The demo lab's made-up catalog: stoves, a fuel, instruments and customers."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from apps.accounts import audit
from apps.accounts.audit import Actor
from apps.accounts.models import User
from apps.catalog import services
from apps.catalog.models import Calibration, Customer, Fuel, Instrument, Stove

from . import pictures
from .made_up import WOOD

MAKER = "Made-up Stove Works"
ROCKET, GASIFIER, CLAY = "Made-up rocket stove", "Made-up fan gasifier", "Made-up clay stove"
OPEN_FIRE, REFERENCE = "Made-up open fire", "Made-up reference stove"
PROJECT = "Made-up project stove"
FIRST_YEAR = 2025


class Model(NamedTuple):
    drawing: str
    description: str
    maker: str = MAKER
    feed: str = "continuous"
    chimney: bool = False


STOVES = {
    ROCKET: Model("rocket", "A steel body around an insulated elbow, with a shelf for the sticks."),
    GASIFIER: Model("gasifier", "Fed with short pieces from the top. A small fan blows air in below and above them."),
    CLAY: Model("clay", "Fired clay in one piece, with three pot rests and no grate.", "Made-up Potters' Cooperative"),
    OPEN_FIRE: Model("open_fire", "Three stones on a sand bed: the baseline for the other stoves.", ""),
    REFERENCE: Model("reference", "The lab's own rocket stove, tested every month to watch for drift."),
    PROJECT: Model("rocket", "A rocket stove that a carbon project sells. Used ones are tested in a study."),
    "Made-up charcoal stove": Model("charcoal", "A ceramic liner in a sheet-metal body.", feed="batch"),
    "Made-up heating stove": Model("heater", "A cast-iron coal stove for one room.", feed="batch", chimney=True),
}
# Each one's serial number, and its standard uncertainties.
Instruments = dict[str, tuple[str, dict[str, float]]]
BENCH: Instruments = {
    "Made-up platform scale": ("SC-01", {"mass_g": 1}),
    "Made-up thermometer": ("TH-02", {"temperature_c": 0.3}),
    "Made-up moisture meter": ("MM-03", {"moisture_points": 1}),
}
HOOD: Instruments = {
    "Made-up sensor box": (
        "SB-04",
        {"gas_pct": 2, "pm_pct": 5, "volume_pct": 2, "filter_flow_pct": 1, "pressure_kpa": 0.3},
    ),
    "Made-up microbalance": ("MB-05", {"filter_g": 0.00001}),
}


class Catalog(NamedTuple):
    """`maker` has contact details and the partner's account, and `programme` only a name."""

    stoves: dict[str, Stove]
    wood: Fuel
    bench: list[Instrument]
    hood: list[Instrument]
    maker: Customer
    programme: Customer


def stock(manager: Actor, partner: User) -> Catalog:
    maker = Customer(
        name=MAKER,
        contact_person="Head of production",
        address="2 Example Road\nExampleton",
        email="stoves@example.org",
        partner=partner,
    )
    programme = Customer(name="Made-up Clean Cooking Programme")
    for customer in (maker, programme):
        audit.save(manager, customer)
    bench, hood = ([_instrument(manager, name, *rest) for name, rest in kind.items()] for kind in (BENCH, HOOD))
    stoves = {name: _stove(manager, name, model) for name, model in STOVES.items()}
    return Catalog(stoves, _wood(manager), bench, hood, maker, programme)


def _stove(manager: Actor, name: str, model: Model) -> Stove:
    stove = Stove(
        name=name, manufacturer=model.maker, description=model.description, feed=model.feed, chimney=model.chimney
    )
    drawing = services.Photo(f"{model.drawing}.jpg", pictures.stove_jpeg(model.drawing))
    services.save_stove(actor=manager, stove=stove, photos=[drawing])
    return stove


def _wood(manager: Actor) -> Fuel:
    wood = Fuel(
        **WOOD | {"name": "Made-up hardwood"},
        source="Bomb calorimeter",
        analysed_by="Made-up Fuel Laboratory",
        calorific_value=WOOD["hhv_kj_kg"],
        calorific_kind="gross",
        calorific_basis="dry",
    )
    audit.save(manager, wood)
    return wood


def _instrument(manager: Actor, name: str, serial: str, uncertainty: Mapping[str, float]) -> Instrument:
    """Calibrated every two years, up to today."""
    instrument = Instrument(name=name, serial=serial, uncertainty=dict(uncertainty))
    services.save_instrument(actor=manager, instrument=instrument)
    for year in range(FIRST_YEAR, date.today().year + 1, 2):
        calibration = Calibration(instrument=instrument, date=date(year, 1, 1), due=date(year + 2, 6, 30))
        services.add_calibration(actor=manager, calibration=calibration)
    return instrument
