"""Where a protocol's document holds fuels, and what choosing one from the catalog puts there."""

from collections.abc import Mapping

from apps.catalog.models import Fuel
from apps.engine.protocol import Protocol
from apps.engine.readings import causes, document
from apps.engine.readings.cells import Cells
from apps.engine.readings.fields import Part, Spec, spec_of


def _specs(part: type[Part]) -> dict[str, Spec]:
    return {name: spec for name in part.model_fields if (spec := spec_of(part, name))}


def groups(protocol: Protocol) -> dict[str, Spec]:
    """`fuel`, and any further ones."""
    specs = _specs(protocol.document)
    return {name: spec for name, spec in specs.items() if spec.part and issubclass(spec.part, document.Fuel)}


def cells(protocol: Protocol, chosen: Mapping[str, Fuel | None]) -> Cells:
    """By group. A calorific value that the catalog lacks is cleared, since it was the replaced fuel's."""
    values: Cells = {}
    for group, spec in groups(protocol).items():
        if spec.part and (fuel := chosen.get(group)):
            values |= {
                f"{group}.{name}": None for name, own in _specs(spec.part).items() if own.causes == causes.CALORIFIC
            }
            values |= {group + path.removeprefix("fuel"): value for path, value in fuel.cells().items()}
    return values
