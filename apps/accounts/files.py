"""Stored files, named by their SHA-256.

A file is written once and never changed or removed, so a backup that copies the files after its
database snapshot always holds every file that the snapshot names.
"""

import base64
import hashlib
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from django.conf import settings
from django.http import FileResponse, Http404
from django.utils.translation import gettext as _

from apps.engine.language.errors import InputError

from . import disk

MAX_UPLOAD_BYTES = 20 * 2**20


def root() -> Path:
    return Path(settings.DATA_DIR) / "files"


def path_of(sha256: str) -> Path:
    return root() / sha256[:2] / sha256


def stored() -> list[Path]:
    """Less whatever else has strayed into the folder, such as a file manager's thumbnails."""
    return sorted(path for path in root().glob("??/" + "[0-9a-f]" * 64) if path == path_of(path.name))


def _is_sound(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == path.name
    except OSError:
        return False


def holds(sha256: str) -> bool:
    """Whether this file is stored, and undamaged."""
    return _is_sound(path_of(sha256))


def store(chunks: Iterable[bytes]) -> str:
    """Write a file safely to disk, and return its hash. Raises `disk.NoRoom`, with nothing left behind."""
    root().mkdir(parents=True, exist_ok=True)
    digest = hashlib.sha256()
    with disk.draft(root()) as draft:
        for chunk in chunks:
            digest.update(chunk)
            draft.write(chunk)
        path = path_of(digest.hexdigest())
        # Windows cannot replace a file that is being read, so only a damaged copy is replaced.
        if not _is_sound(path):
            path.parent.mkdir(exist_ok=True)
            try:
                draft.keep(path)
            except PermissionError:
                if not _is_sound(path):  # unless another has just stored the same
                    raise
    if os.name == "posix":
        for folder in (path.parent, root()):
            handle = os.open(folder, os.O_RDONLY)
            os.fsync(handle)
            os.close(handle)
    return digest.hexdigest()


def plain_name(name: str | None) -> str:
    """A file's name, fit for a page and a header."""
    return "".join(filter(str.isprintable, (name or "").replace("\\", "/").rpartition("/")[2]))[-150:] or "file"


def check_upload(upload: Any) -> None:
    if upload.size > MAX_UPLOAD_BYTES:
        raise InputError(
            _("%(name)s is larger than %(limit)s MB.")
            % {"name": plain_name(upload.name), "limit": MAX_UPLOAD_BYTES >> 20}
        )


def read_upload(upload: Any) -> tuple[bytes, str]:
    """Its content and its plain name."""
    check_upload(upload)
    upload.seek(0)
    return upload.read(), plain_name(upload.name)


def png_uri(sha256: str) -> str:
    """Blank without a hash, or if the file is lost."""
    if not sha256 or not (path := path_of(sha256)).exists():
        return ""
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()


def download(
    sha256: str, name: str, content_type: str = "application/octet-stream", *, inline: bool = False
) -> FileResponse:
    try:
        return FileResponse(
            path_of(sha256).open("rb"), as_attachment=not inline, filename=name, content_type=content_type
        )
    except FileNotFoundError:
        raise Http404 from None
