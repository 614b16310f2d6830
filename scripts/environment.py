"""The virtual environment that `start` and `test` share. It needs only the standard library."""

import hashlib
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))

NO_VENV = "This Python lacks its venv module. On Debian or Ubuntu, run: sudo apt-get install python3-venv"
NO_DISK = "The disk is full. Installing needs about 2 GB, here and in the temporary folder."
NO_RIGHT = f"This user cannot write to {VENV}. Move WBT Lab to a folder of your own."
NO_TRUST = "The package index's certificate is not trusted. Check the computer's date, and any proxy."
NO_NETWORK = "The package index cannot be reached. Check the connection, and run this again."
NO_WHEEL = (
    "A dependency has no ready-made package (wheel) for this Python on this system. "
    "Delete .venv, and run this with a 64-bit Python 3.11 to 3.13, as in: python3.13 scripts/start"
)
UNKNOWN = "The dependencies could not be installed. The lines above say why."
# In this order, since pip also reports a package as not found when it could not ask for it.
SIGNS = {
    NO_DISK: r"No space left on device|Disk quota exceeded|not enough space on the disk|Errno 28\b",
    NO_RIGHT: r"Permission denied|Read-only file system|Access is denied",
    NO_TRUST: r"CERTIFICATE_VERIFY_FAILED",
    # Hatchling is asked for first, and suits every Python.
    NO_NETWORK: r"Retry\(total=0|Max retries exceeded|Read timed out\.\s*$|HTTP error \d|IncompleteRead"
    r"|incomplete-download|No matching distribution found for hatchling",
    NO_WHEEL: r"No matching distribution|ResolutionImpossible|requires a different Python"
    r"|metadata-generation-failed|Failed (building|to build)|build wheel did not run",
}
ILLEGAL_INSTRUCTION = (-signal.SIGILL, 0xC000001D)  # as POSIX and Windows report it


def cause_in(output: str) -> str:
    return next((cause for cause, sign in SIGNS.items() if re.search(sign, output, re.MULTILINE)), UNKNOWN)


def _run(*command: str) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(
        command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    )


def _give_up(output: str) -> None:
    sys.exit("\n".join([*output.splitlines()[-15:], "", cause_in(output)]))


def _usable() -> bool:
    """It is not, once the system has replaced the Python that it was made with."""
    return Path(PYTHON).exists() and not _run(PYTHON, "-c", "import pip").returncode


def _create() -> None:
    if not (find_spec("venv") and find_spec("ensurepip")):
        sys.exit(NO_VENV)
    made = _run(getattr(sys, "_base_executable", sys.executable), "-m", "venv", "--clear", str(VENV))
    if made.returncode:  # venv keeps ensurepip's own words to itself
        _give_up(made.stdout + ("\nNo space left on device" if shutil.disk_usage(ROOT).free < 50 * 2**20 else ""))


def _install(target: str, *options: str) -> None:
    """The pinned versions where all have wheels: building NumPy needs a compiler and most of an hour."""
    pip = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *options, "-e", target)
    done = _run(*pip, "--only-binary", ":all:", "-c", "constraints.txt")
    if done.returncode and cause_in(done.stdout) == NO_WHEEL:
        print(
            "Some tested versions have no wheel for this Python. Taking others that pyproject.toml allows.", flush=True
        )
        done = _run(*pip, "--prefer-binary")
    if done.returncode:
        _give_up(done.stdout)
    if _run(PYTHON, "-c", "import numpy, polars").returncode in ILLEGAL_INSTRUCTION:
        sys.path.insert(0, str(ROOT))
        from wbt_site.machine import TOO_OLD

        sys.exit(TOO_OLD)


def prepare(extra: str = "") -> None:
    """Install the dependencies, unless exactly these are installed already."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"WBT Lab needs Python 3.11 or newer, and this is {platform.python_version()}.")
    wanted = str(ROOT).encode() + b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    stamp = VENV / f"installed{extra}-{hashlib.sha256(wanted).hexdigest()[:16]}"
    usable = _usable()
    if usable and stamp.exists():
        return
    print("Installing the dependencies into .venv. This needs the internet, once.", flush=True)
    if not usable:
        _create()
    if extra:
        _install(f".[{extra}]", "--no-compile")  # Few of the tools' modules are ever imported, and those compile then.
    else:
        _install(".")
    for old in VENV.glob(f"installed{extra}-*"):
        old.unlink()
    stamp.touch()
