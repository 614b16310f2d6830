"""Files that were slow to make, kept under the hash of all that they were made from. Any of them may go at any time."""

import hashlib
import time
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from django.conf import settings

from apps.accounts import disk

MOST_FILES = 200
MOST_BYTES = 100 * 2**20
LIFE_S = 86_400
_SUFFIX = ".kept"


def folder() -> Path:
    return Path(settings.DATA_DIR) / "work" / "kept"


@cache
def product() -> str:
    """Changes whenever one of the product's files does, which its version number need not."""
    assets = Path(settings.ASSETS)
    sources = {
        Path(__file__).parents[1]: "*.py",
        assets / "templates": "*",
        assets / "static": "*.css",
        assets / "locale": "*.mo",
    }
    stamps = [
        (str(path), status.st_size, status.st_mtime_ns)
        for root, pattern in sources.items()
        for path in sorted(root.rglob(pattern))
        for status in [path.stat()]
    ]
    return hashlib.sha256(repr((version("weasyprint"), stamps)).encode()).hexdigest()


def read(key: str) -> bytes | None:
    try:
        return (folder() / f"{key}{_SUFFIX}").read_bytes()
    except OSError:
        return None


def write(key: str, content: bytes) -> None:
    """Unless the disk is short of room. Never raises, since whoever made the file still has it."""
    with suppress(OSError):
        if not disk.room().is_low:
            folder().mkdir(parents=True, exist_ok=True)
            with disk.draft(folder()) as file:
                file.write(content)
                file.keep(folder() / f"{key}{_SUFFIX}")
        trim()


def trim() -> None:
    """The newest stay. On a disk that is short of room, none does."""
    disk.tidy(folder())
    found = []
    for path in folder().glob(f"*{_SUFFIX}"):
        with suppress(OSError):
            status = path.stat()
            found.append((status.st_mtime, status.st_size, path))
    room = 0 if disk.room().is_low else MOST_BYTES
    for count, (made_at, size, path) in enumerate(sorted(found, reverse=True), 1):
        room -= size
        if room < 0 or count > MOST_FILES or time.time() - made_at > LIFE_S:
            with suppress(OSError):
                path.unlink()
