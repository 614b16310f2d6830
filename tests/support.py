"""Builders and checks that many tests share."""

import copy
import io
import json
import math
import os
from pathlib import Path

import pytest
from pypdf import PdfReader

from apps.protocols import loading
from apps.protocols.results import calculate

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
BLANK = object()


def need(found, name, how):
    """Skips a test whose program is missing, except in CI, where nothing may be skipped."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed ({how}).")
    return found


def shared(path):
    if not (SHARED / path).exists():
        pytest.skip("The reference cases are not beside this checkout.")
    return SHARED / path


def changed(data, **changes):
    """A copy with values put at dotted paths, written with double underscores. BLANK removes one."""
    data = copy.deepcopy(data)
    for path, value in changes.items():
        *steps, last = (int(step) if step.isdigit() else step for step in path.split("__"))
        node = data
        for step in steps:
            node = node[step] if isinstance(step, int) else node.setdefault(step, {})
        if value is BLANK:
            del node[last]
        else:
            node[last] = value
    return data


def results_of(data):
    results = calculate(loading.load(data))
    json.dumps(results, allow_nan=False)
    return results


def codes(results, severity=None):
    return {finding["code"] for finding in results["findings"] if severity in (None, finding["severity"])}


def assert_holds(expected, actual, rel=1e-9, path="", absolute=1e-12):
    """`actual` holds every value of `expected`, and may hold more."""
    if isinstance(expected, dict | list):
        for key, value in expected.items() if isinstance(expected, dict) else enumerate(expected):
            assert_holds(value, actual[key], rel, f"{path}.{key}", absolute)
    elif isinstance(expected, int | float):
        assert math.isclose(expected, actual, rel_tol=rel, abs_tol=absolute), f"{path}: {actual} is not {expected}"
    else:
        assert expected == actual, path


def pdf_text(content, pages=slice(None)):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages[pages]).split())


def body(response):
    return b"".join(response.streaming_content) if response.streaming else response.content
