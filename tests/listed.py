"""Reading lists and plots from their pages, and made-up tests that differ by a known amount."""

import json
import re
from html import unescape

from django.utils.html import strip_tags

from apps.accounts.audit import Actor
from apps.operations.demo import made_up
from apps.review import sharing


def words(html):
    return " ".join(unescape(strip_tags(html)).split())


def named(data, name, **changes):
    """Its code and its stove both have this name."""
    return data | {"code": name, "stove": data["stove"] | {"name": name}} | changes


def rocket(name, **changes):
    return named(made_up.rocket(), name, **changes)


def share(lab, report, *, public=False, partners=()):
    sharing.share(actor=Actor.of(lab.manager), report=report, public=public, partners=partners)
    return report


def listed(response):
    assert response.status_code == 200
    return [row.stove_name for row in response.context["page"].rows]


def tiers_shown(html):
    return re.findall(r'data-tier="(\w+)">\s*<dt>.*?</dt>\s*<dd>\s*(.*?)\s*</dd>', html, re.S)


def link(response, text):
    return unescape(re.search(rf'href="([^"]*)"[^>]*>[^<]*{text}', response.text)[1])


def plot(response):
    return json.loads(unescape(re.search(r'data-figure="([^"]*)"', response.text)[1]))
