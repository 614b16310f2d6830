"""Static files are served from where they lie, so there is no collectstatic step."""

import gzip
import os
import threading
from functools import lru_cache
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest
from django.utils.cache import patch_vary_headers
from whitenoise.middleware import WhiteNoiseMiddleware

from .compression import takes_gzip

TEXT_SUFFIXES = (".css", ".js", ".svg")
# Tablets that ask for Plotly together wait for one compression of it.
_packing = threading.Lock()


@lru_cache(maxsize=256)
def _version(name: str) -> int:
    found = finders.find(name)
    return int(os.path.getmtime(found)) if isinstance(found, str) else 0


class VersionedStorage(StaticFilesStorage):
    """A file's address changes with the file, so browsers may keep it for long."""

    def url(self, name: str | None) -> str:
        return f"{super().url(name)}?v={_version(name or '')}"


@lru_cache(maxsize=256)
def _packed(name: str, etag: str) -> bytes:
    """Kept for as long as the file has this ETag."""
    return gzip.compress(Path(str(finders.find(name))).read_bytes(), compresslevel=6, mtime=0)


class CompressedFiles(WhiteNoiseMiddleware):
    """WhiteNoise sends only what collectstatic has compressed. This compresses a text when it is first asked for.

    A range is always one of the plain file, so the compressed one has a weak ETag.
    """

    def serve(self, static_file: Any, request: HttpRequest) -> Any:
        if not request.path_info.endswith(TEXT_SUFFIXES):
            return super().serve(static_file, request)
        asked = request.META
        # WhiteNoise ignores If-Range, and would continue a broken compressed download with plain bytes.
        if "HTTP_IF_RANGE" in asked:
            asked.pop("HTTP_RANGE", None)
        if static_file.etag in asked.get("HTTP_IF_NONE_MATCH", ""):
            asked["HTTP_IF_NONE_MATCH"] = static_file.etag
        response = super().serve(static_file, request)
        patch_vary_headers(response, ["Accept-Encoding"])
        if response.status_code not in (200, 304) or "Content-Encoding" in response or not takes_gzip(request):
            return response
        response["ETag"] = f"W/{static_file.etag}"
        if response.status_code == 200:
            with _packing:
                content = _packed(request.path_info.removeprefix(self.static_prefix), static_file.etag)
            response.streaming_content = [] if request.method == "HEAD" else [content]
            response["Content-Encoding"], response["Content-Length"] = "gzip", len(content)
        return response
