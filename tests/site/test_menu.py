import re

import pytest
from django.test import Client


def menu(client, path):
    """Its labels, with the current one starred."""
    nav = re.search(r'<nav id="main-menu".*?</nav>', client.get(path).text, re.DOTALL)[0]
    return ["*" * bool(current) + label for current, label in re.findall(r'<a href="[^"]*"( [^>]+)?>([^<]+)', nav)]


def test_a_visitor_is_led_to_the_public_reports(db):
    assert menu(Client(), "/public/") == ["*Public reports", "Sign in"]


def test_a_partner_is_offered_only_what_opens(lab):
    assert menu(lab.browser(lab.partner), "/reports/") == ["*Reports", "Public reports", "Account"]


@pytest.mark.parametrize(
    ("path", "section"),
    [
        ("/", "Queue"),
        ("/import/", "Test sets"),
        ("/fuels/", "Catalog"),
        ("/inventory/", "Reports"),
        ("/lab/history/", "Lab"),
    ],
)
def test_one_section_is_marked(lab, path, section):
    assert [label for label in menu(lab.browser(lab.manager), path) if "*" in label] == [f"*{section}"]
