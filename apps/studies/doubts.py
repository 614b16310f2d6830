"""Signs that a stove is tied to the wrong test set. They are for the lab, and stand in no report."""

import re
from collections.abc import Iterator

from django.utils.translation import gettext as _

from apps.engine.language.words import searchable
from apps.sampling.counting import serial_key

from .models import SampledStove, Study


def of_stove(study: Study, stove: SampledStove) -> Iterator[str]:
    test_set = stove.test_set
    identity = test_set.cells.get("sample.identity", "")
    if identity and not _names(identity, stove.serial):
        yield _("Its test set names another sample: “%(sample)s”.") % {"sample": identity}
    if test_set.stove_id != study.stove_id:
        yield _("Its test set names another stove model: “%(stove)s”.") % {"stove": test_set.stove_name or "–"}
    if test_set.customer_id not in (None, study.customer_id):
        yield _("Its test set was made for another customer. The study's readers will get its means.")


def of_study(study: Study) -> list[str]:
    """Of the stoves that count, each after its serial number."""
    stoves = study.stoves.filter(left_out="").select_related("test_set")
    return [f"{stove.serial} · {doubt}" for stove in stoves for doubt in of_stove(study, stove)]


def _names(identity: str, serial: str) -> bool:
    """The identity may say more than the serial number, but A12 does not name A1."""
    spaced = r"\s*".join(map(re.escape, serial_key(serial)))
    return bool(re.search(rf"(?<!\d){spaced}(?!\d)", searchable(identity)))
