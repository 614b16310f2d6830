"""The calculator: documents in, results and findings out. Nothing here imports Django.

`load`, `calculate` and `compare` are all that a notebook needs. docs/python.md has an example.
"""

import os
from pathlib import Path
from typing import Any

from apps.engine.language.errors import InputError
from apps.engine.readings.document import Document

from . import comparison, loading
from .results import Results, calculate

__all__ = ["InputError", "calculate", "compare", "load"]


def load(source: str | os.PathLike[str] | dict[str, Any]) -> Document:
    """A test set, from the path of its JSON document or from the same data as a dict.

    An `InputError` names each field that is wrong.
    """
    if isinstance(source, str | os.PathLike):
        return loading.load(loading.parse_json(Path(source).read_bytes()))
    return loading.load(source)


def compare(baseline: Document | Results, other: Document | Results, *, alpha: float = 0.05) -> comparison.Comparison:
    """Welch's two-sided test of `other` against `baseline`, by section and metric. They must be of one protocol."""
    first, second = (calculate(each) if isinstance(each, Document) else each for each in (baseline, other))
    documents = (baseline, other) if isinstance(baseline, Document) and isinstance(other, Document) else None
    return comparison.compare(first, second, alpha=alpha, documents=documents)
