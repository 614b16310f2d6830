"""Which pages are sent compressed. docs/architecture.md gives the reasoning.

A compressed page is shorter when it repeats itself. So whoever can put guesses into a page, and see its length on the
network, can spell out the rest of it even under HTTPS (BREACH).
"""

import re

from django.http import HttpRequest, HttpResponseBase
from django.middleware.gzip import GZipMiddleware
from django.utils.cache import patch_vary_headers

# Name a route here only if it shows no API token, one-time link or private report's key, and no text that anyone but
# the lab's staff can write. Its address may hold only what must match something stored.
COMPRESSED_ROUTES = frozenset(
    {
        *("home", "service-worker", "api:schema"),
        *("sets", "new-set", "set", "general", "equipment", "uncertainty", "results", "statistics", "equation"),
        *("replicate", "guided", "next-replicate", "replicate-uncertainty", "logs", "log", "log-outcome"),
        *("stoves", "stove", "fuels", "fuel", "instruments", "instrument"),
        *("reports", "report-scatter", "public", "public-scatter", "public-report"),
        *("compare", "planner", "scatter"),
    }
)
_GZIP = re.compile(r"(?:^|,)\s*gzip\s*(?:;\s*q=([01](?:\.\d*)?))?\s*(?:,|$)", re.IGNORECASE)


def takes_gzip(request: HttpRequest) -> bool:
    offer = _GZIP.search(request.headers.get("Accept-Encoding", ""))
    return offer is not None and float(offer[1] or 1) > 0


def may_compress(request: HttpRequest, response: HttpResponseBase) -> bool:
    """A query, a posted form and a refused address are text of the sender's choosing, which a page may repeat."""
    return (
        request.method in ("GET", "HEAD")
        and not request.META.get("QUERY_STRING")
        and response.status_code == 200
        and not response.streaming
        and request.resolver_match is not None
        and request.resolver_match.view_name in COMPRESSED_ROUTES
    )


class CompressedPages(GZipMiddleware):
    """Django's own, which also pads each answer by a random length, for the pages that are safe without that."""

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        if not may_compress(request, response):
            return response
        patch_vary_headers(response, ["Accept-Encoding"])
        return super().process_response(request, response) if takes_gzip(request) else response
