"""What is sent compressed, and what must not be: see “Compression” in docs/architecture.md."""

import gzip
import re

import pytest
from django.test import Client

from apps.review.models import Report
from tests.rig import ROOT
from tests.site.routes import ROUTES, all_routes, furnish, url_of
from tests.support import body
from wbt_site import static_files
from wbt_site.compression import COMPRESSED_ROUTES

GZIP = {"Accept-Encoding": "gzip, deflate, br"}
SCRIPT = "/static/js/outbox.js"
PLAIN = (ROOT / SCRIPT[1:]).read_bytes()
READABLE = [name for (method, _), names in ROUTES.items() if method == "GET" for name in names.split()]
PUBLIC = {"public", "public-scatter", "public-report"}


def is_packed(response):
    return "Content-Encoding" in response


def test_only_listed_pages_are_compressed_and_none_holds_a_secret(lab):
    things = furnish(lab)
    lab.browser(lab.partner).post("/account/", {"name": "A partner wrote this", "days": 1, "scopes": ["reports:read"]})
    secrets = [things["setup"], things["set-password"], "A partner wrote this"]
    keys = list(Report.objects.values_list("key", flat=True))
    private_keys = [key for key in keys if key != things["key"]]
    manager, program = lab.browser(lab.manager), lab.api(lab.manager)
    packed, plain = set(), ""
    for name in READABLE:
        response = (program if name.startswith("api:") else manager).get(url_of(name, things), headers=GZIP)
        content = body(response)
        if is_packed(response):
            packed.add(name)
            text = gzip.decompress(content).decode()
            assert [each for each in secrets + (private_keys if name in PUBLIC else keys) if each in text] == [], name
            assert "Accept-Encoding" in response["Vary"] and int(response["Content-Length"]) == len(content)
        else:
            plain += content.decode(errors="ignore")
    assert packed == COMPRESSED_ROUTES
    assert things["key"] in plain and "A partner wrote this" in plain


def test_no_answer_that_could_repeat_a_guess_is_compressed(lab):
    things, manager = furnish(lab), lab.browser(lab.manager)
    for name in sorted(COMPRESSED_ROUTES):
        url = url_of(name, things)
        guessed = {"section", "metric", "key"}.intersection(all_routes()[name])
        asked = [f"{url}?q=guess", f"{url}guess/", *(url_of(name, things | {part: "guess"}) for part in guessed)]
        assert [each for each in asked if is_packed(manager.get(each, headers=GZIP))] == []
        refused = manager.post(url, {"name": "guess"}, headers=GZIP)
        assert not is_packed(refused), name
    in_headers = manager.get("/sets/", headers=GZIP | {"Referer": "http://testserver/a-guess", "User-Agent": "a-guess"})
    assert b"a-guess" not in gzip.decompress(in_headers.content)


def test_a_new_token_and_a_one_time_link_are_sent_plain(lab):
    manager = lab.browser(lab.manager)
    token = manager.post("/account/", {"name": "n", "days": 1, "scopes": ["reports:read"]}, headers=GZIP)
    link = manager.post(f"/lab/members/{lab.technician.pk}/link/", headers=GZIP)
    assert b'id="token"' in token.content and re.search(rb"/password/[\w-]{20}", link.content)


@pytest.mark.parametrize("path", [SCRIPT, "/public/"])
@pytest.mark.parametrize(
    ("offer", "expected"),
    [("gzip", True), ("br, gzip;q=0.5", True), ("", False), ("br", False), ("gzip;q=0", False), ("gzip;q=x", False)],
)
def test_only_a_client_that_takes_gzip_gets_it(db, path, offer, expected):
    response = Client().get(path, headers={"Accept-Encoding": offer})
    content = body(response)
    assert is_packed(response) == expected == content.startswith(b"\x1f\x8b")
    assert "Accept-Encoding" in response["Vary"]


def test_a_script_is_compressed_once(db, monkeypatch):
    calls, compress = [], gzip.compress
    monkeypatch.setattr(gzip, "compress", lambda data, **options: calls.append(data) or compress(data, **options))
    static_files._packed.cache_clear()
    for version in (1, 2):
        response = Client().get(f"{SCRIPT}?v={version}", headers=GZIP)
        content = body(response)
        assert gzip.decompress(content) == PLAIN and int(response["Content-Length"]) == len(content)
    head = Client().head(SCRIPT, headers=GZIP)
    assert calls == [PLAIN] and body(head) == b"" and head.headers == response.headers


def test_each_form_of_a_script_is_validated_by_its_own_etag(db):
    plain, packed = (Client().head(SCRIPT, headers=headers)["ETag"] for headers in ({}, GZIP))
    assert packed == f"W/{plain}"
    for etag, headers in ((plain, {}), (packed, GZIP)):
        again = Client().get(SCRIPT, headers=headers | {"If-None-Match": etag})
        assert (again.status_code, again["ETag"], again["Vary"]) == (304, etag, "Accept-Encoding")
    assert gzip.decompress(body(Client().get(SCRIPT, headers=GZIP | {"If-None-Match": 'W/"older"'}))) == PLAIN


def test_a_range_is_of_the_plain_file_and_never_continues_a_compressed_one(db):
    part = Client().get(SCRIPT, headers=GZIP | {"Range": "bytes=10-19"})
    assert (part.status_code, body(part), is_packed(part)) == (206, PLAIN[10:20], False)
    resumed = Client().get(SCRIPT, headers={"Range": "bytes=10-", "If-Range": part["Last-Modified"]})
    assert (resumed.status_code, body(resumed)) == (200, PLAIN)


def test_a_picture_is_not_compressed_again(db):
    response = Client().get("/static/drf_spectacular_sidecar/swagger-ui-dist/favicon-32x32.png", headers=GZIP)
    assert body(response).startswith(b"\x89PNG")
