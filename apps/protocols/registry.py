"""The protocols that the product offers."""

from typing import Any

from apps.engine.language.errors import InputError, Problem
from apps.engine.language.words import tr
from apps.engine.protocol import Protocol

from .cooking import CCT, UCET
from .eptp import EPTP
from .heating import HEATING_CYCLE
from .iso import ISO
from .pot_swap import POT_SWAP
from .wbt import WBT

# Each protocol's own types are forgotten here, and only here: a document's `protocol` picks the one that fits it.
_OFFERED: tuple[Protocol[Any, Any], ...] = (WBT, ISO, EPTP, POT_SWAP, HEATING_CYCLE, CCT, UCET)

PROTOCOLS: dict[str, Protocol] = {protocol.key: protocol for protocol in _OFFERED}
DEFAULT = PROTOCOLS[WBT.key]


def protocol_named(key: object) -> Protocol:
    if not isinstance(key, str) or key not in PROTOCOLS:
        raise InputError(problems=[Problem("protocol", tr("Must be one of: {choices}.", choices=", ".join(PROTOCOLS)))])
    return PROTOCOLS[key]
