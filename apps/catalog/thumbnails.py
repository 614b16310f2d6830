"""Stored photos, small enough for a list on a poor network."""

import io

from django.http import Http404, HttpResponse
from PIL import Image

from apps.accounts import files

SIDES_PX = {"small": 160, "medium": 560}
KEPT_S = 86_400


def thumbnail(sha256: str, side_px: int) -> HttpResponse:
    """A stored photo is a JPEG of our own making, which never changes, so a browser may keep this."""
    out = io.BytesIO()
    try:
        with Image.open(files.path_of(sha256), formats=["JPEG"]) as picture:
            picture.thumbnail((side_px, side_px))
            picture.save(out, "JPEG", quality=80)
    except OSError:
        raise Http404 from None
    return HttpResponse(out.getvalue(), "image/jpeg", headers={"Cache-Control": f"private, max-age={KEPT_S}"})
