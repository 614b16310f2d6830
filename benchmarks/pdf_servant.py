"""Runs inside an installation, today's or the release's. It reads an order on each line, and answers on a line."""

import gc
import io
import json
import statistics
import sys
import time

from django.test import Client
from pypdf import PdfReader

from apps.accounts.models import User
from apps.review.issuing import draft_pdf
from apps.testsets.models import TestSet


def draw(code: str) -> tuple[float, int]:
    """The processor's seconds from the results to the PDF's bytes, and the number of pages."""
    test_set = TestSet.objects.get(code=code)
    found = test_set.snapshot()
    assert found
    gc.collect()
    started = time.process_time()
    printed = draft_pdf(test_set, *found)
    return time.process_time() - started, len(PdfReader(io.BytesIO(printed.content)).pages)


def ask_again(code: str, rounds: int) -> list[float]:
    """The processor's median seconds for the draft's request, and for a plain page's. They take turns."""
    browser = Client(headers={"Host": "localhost"})
    browser.force_login(User.objects.get(username="demo-technician"), "apps.accounts.access.LabBackend")
    taken: dict[str, list[float]] = {f"/sets/{TestSet.objects.get(code=code).pk}/report.pdf": [], "/import/": []}
    for _ in range(rounds + 1):
        for path, times in taken.items():
            started = time.process_time()
            status = browser.get(path).status_code
            times.append(time.process_time() - started)
            assert status == 200, (path, status)
    return [statistics.median(times[1:]) for times in taken.values()]


if __name__ == "__main__":
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(globals()[name](*arguments)), flush=True)
