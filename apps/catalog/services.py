from collections.abc import Sequence
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import Signal

from apps.accounts import audit, files, names
from apps.accounts.audit import Actor
from apps.accounts.files import MAX_UPLOAD_BYTES, check_upload  # noqa: F401  (released here)
from apps.accounts.models import Lab
from apps.accounts.pictures import MAX_PIXELS as MAX_PHOTO_PIXELS  # noqa: F401  (released here)
from apps.accounts.pictures import SIDE_PX as PHOTO_SIDE_PX  # noqa: F401
from apps.accounts.pictures import as_jpeg
from apps.engine.physics.fuel_analysis import WOOD_GROSS_LESS_NET_KJ_KG

from . import default_fuels as defaults
from .models import Calibration, Customer, Fuel, Instrument, Stove, StovePhoto

# Sent with `actor` and `instrument`, inside the transaction that changed it.
instrument_changed = Signal()


class Photo(NamedTuple):
    name: str
    jpeg: bytes


def add_default_fuels(lab: Lab, **_: object) -> None:
    woods = [
        (
            name,
            "solid",
            gross,
            round(gross - WOOD_GROSS_LESS_NET_KJ_KG, 2),
            defaults.CHAR_LHV_KJ_KG,
            defaults.WOOD_CARBON_FRACTION,
        )
        for name, gross in defaults.WOODS.items()
    ]
    Fuel.objects.bulk_create(
        Fuel(
            lab=lab,
            name=name,
            state=state,
            source=defaults.SOURCE,
            is_default=True,
            calorific_value=net,
            calorific_kind="net",
            calorific_basis="dry",
            hhv_kj_kg=gross,
            lhv_kj_kg=net,
            char_lhv_kj_kg=char,
            carbon_fraction=carbon,
            char_carbon_fraction=defaults.CHAR_CARBON_FRACTION,
        )
        for name, state, gross, net, char, carbon in (*defaults.OTHER_FUELS, *woods)
    )


def twin_of(rows: QuerySet, row: Stove | Fuel | Instrument | Customer) -> Any:
    """The stored entry that a new one repeats in other accents or case, and to which it adds nothing."""
    given = {
        field.name: value
        for field in row._meta.concrete_fields
        if field.editable and field.name != "name" and (value := getattr(row, field.name)) not in ("", None, {})
    }
    alike = names.namesakes(rows, row.name)
    return None if alike.filter(name=row.name).exists() else alike.filter(**given).first()


def read_photo(upload: Any) -> Photo:
    """Drawn anew as a JPEG of modest size, which drops its location and anything hidden in it."""
    content, name = files.read_upload(upload)
    return Photo(name, as_jpeg(content, name))


@transaction.atomic
def save_stove(*, actor: Actor, stove: Stove, photos: Sequence[Photo] = ()) -> None:
    audit.save(actor, stove)
    for photo in photos:
        sha256 = files.store([photo.jpeg])
        if not stove.photos.filter(sha256=sha256).exists():
            audit.save(actor, StovePhoto(stove=stove, name=photo.name, sha256=sha256))


@transaction.atomic
def save_instrument(*, actor: Actor, instrument: Instrument) -> None:
    audit.save(actor, instrument)
    instrument_changed.send(Instrument, actor=actor, instrument=instrument)


@transaction.atomic
def add_calibration(*, actor: Actor, calibration: Calibration, certificate: Any = None) -> None:
    if certificate:
        calibration.certificate_name = files.plain_name(certificate.name)
        calibration.certificate_sha256 = files.store(certificate.chunks())
    audit.save(actor, calibration)
    instrument_changed.send(Instrument, actor=actor, instrument=calibration.instrument)


@transaction.atomic
def remove_calibration(*, actor: Actor, calibration: Calibration) -> None:
    audit.delete(actor, calibration)
    instrument_changed.send(Instrument, actor=actor, instrument=calibration.instrument)
