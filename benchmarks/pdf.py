"""The processor time for each page of a report's PDF against the release's, and a draft that is asked for again."""

import json
import os
import statistics
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from tests.rig import ROOT, Installation

from .measuring import report
from .release import released

ROUNDS = 7
REQUESTS = 30
# The release's own demo sets, so that both sides report on the same readings.
SETS = {
    "a WBT report without emissions": "TOGO-1",
    "a WBT report with emissions": "MADE-UP-HIGH-COV",
    "a heating report": "MADE-UP-HEATING",
}
_SERVANT = Path(__file__).with_name("pdf_servant.py")


@contextmanager
def _servant(site: Installation) -> Iterator[Any]:
    """Gives a function that has a warm process of the installation run one of `pdf_servant`'s functions."""
    command = [
        *site.wbt,
        "shell",
        "--no-imports",
        "--command",
        f"import runpy; runpy.run_path({str(_SERVANT)!r}, run_name='__main__')",
    ]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=site.environment, cwd=site.folder, **pipes) as process:

        def ask(*order: object) -> Any:
            assert process.stdin and process.stdout
            print(json.dumps(order), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield ask


def _installation(root: Path) -> Installation:
    paths = os.pathsep.join(filter(None, [str(root), os.environ.get("PYTHONPATH")]))
    return Installation([sys.executable, str(root / "manage.py")], PYTHONPATH=paths)


def _pages(name: str, code: str, release: Any, today: Any) -> None:
    """The sides take turns, and the first turn warms them up. The median of the turns' ratios is judged."""
    turns = [(*release("draw", code), *today("draw", code)) for _ in range(ROUNDS + 1)][1:]
    ratios = [(after_s / after) / (before_s / before) for before_s, before, after_s, after in turns]
    before_s, before, after_s, after = map(statistics.median, zip(*turns, strict=True))
    detail = f"{after} pages in {after_s:.2f} s against {before} in {before_s:.2f} s; turns from {min(ratios):.2f} to {max(ratios):.2f}"
    report(f"a page of {name}", statistics.median(ratios), detail, at_most=0.5)


def run() -> None:
    if not find_spec("matplotlib"):
        return print("Left out: the release draws its charts with matplotlib, which is not installed.")
    with released() as source, _installation(source) as old, _installation(ROOT) as new:
        old.run("demo")
        new.copy_of(old.folder).run("migrate")
        new.run("recalculate")
        with _servant(old) as release, _servant(new) as today:
            for name, code in SETS.items():
                _pages(name, code, release, today)
            for name, code in SETS.items():
                again, page = today("ask_again", code, REQUESTS)
                detail = f"{again * 1e3:.1f} ms against {page * 1e3:.1f} ms for a page with no query of its own"
                report(f"an unchanged draft of {name}", again / page, detail, at_most=3)
