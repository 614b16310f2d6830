"""What the running code offers to programs and operators. The same functions describe a release and today's code."""

import argparse
import ast
import hashlib
import io
import re
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout, suppress
from unittest import mock

from apps.protocols.fields import spec_of
from apps.protocols.logs.channels import CHANNELS, PURPOSES
from apps.protocols.logs.settings import LogSettings
from django.core.management import BaseCommand, get_commands
from django.urls import URLResolver, get_resolver

from apps.protocols.registry import PROTOCOLS
from tests.release.pinned import lacking
from tests.rig import ROOT
from wbt_site import cli
from wbt_site.celery import app

PACKAGES = ("apps", "wbt_site")
# The calls that raise a finding, and which of their arguments is its code.
CODE_ARGUMENT = {"warn": 0, "warning": 0, "error": 0, "add": 0, "Finding": 0, "_note": 1, "require": 2, "expect": 3}
WATCH_ENVIRONMENT = """
import os
mapping, look_up = type(os.environ), type(os.environ).__getitem__
mapping.__getitem__ = lambda self, name: print(name) or look_up(self, name)
import wbt_site.settings
"""


def keys(names):
    """A set, in the form in which `lacking` lets it grow."""
    return dict.fromkeys(names, 1)


def source_files():
    return sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))


def routes(patterns=None, path="/", namespace=""):
    """Each path's name."""
    found = {}
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(entry, URLResolver):
            inner = f"{entry.namespace}:" if entry.namespace else namespace
            found = routes(entry.url_patterns, f"{path}{entry.pattern}", inner) | found
        else:
            found.setdefault(f"{path}{entry.pattern}", f"{namespace}{entry.name}")
    return found


def command_names():
    ours = [name for name, package in get_commands().items() if package.startswith(PACKAGES)]
    return sorted({*ours, *re.findall(r"^  (\w+)  ", cli.USAGE, re.MULTILINE)})


def commands(names):
    return {name: _arguments(parser) for name in names if (parser := _parser_of(name))}


def _parser_of(name):
    """The one that answers `wbt NAME --help`."""
    with (
        mock.patch.object(argparse.ArgumentParser, "print_help", autospec=True) as print_help,
        redirect_stdout(io.StringIO()),
        redirect_stderr(io.StringIO()),
        suppress(SystemExit),
    ):
        cli.main([name, "--help"])
    return print_help.call_args and print_help.call_args.args[0]


def _arguments(parser):
    """By flag, or by position. Django's own flags, which every command has, are left out."""
    common = BaseCommand().create_parser("wbt", "")._option_string_actions
    found, position = {}, 0
    for action in parser._actions:
        position += not action.option_strings
        described = {"values": 1 if action.nargs is None else action.nargs}
        if isinstance(action, argparse._AppendAction):
            described["repeats"] = True
        if action.choices:
            described["choices"] = keys(map(str, action.choices))
        if action.required:
            described["required"] = True
        for name in action.option_strings or [f"argument {position}"]:
            if name not in common:
                found[name] = described
    return found


def command_breaks(old, new):
    wider = {1: ("?", "+", "*"), "+": ("*",), "?": ("*",)}
    for command, arguments in old.items():
        if command not in new:
            yield f"{command}: gone"
            continue
        for name, was in arguments.items():
            kept = {key: value for key, value in was.items() if key != "required"}
            now = new[command].get(name)
            if now and now["values"] in wider.get(was["values"], ()):
                del kept["values"]
            if now and "choices" not in now:
                kept.pop("choices", None)
            yield from lacking({name: kept}, new[command], command)
        for name, now in new[command].items():
            if now.get("required") and not arguments.get(name, {}).get("required"):
                yield f"{command} {name}: newly required"


def _fields(part, prefix=""):
    """Each path's kind and unit, or its choices. `n` stands for the place in a list."""
    found = {}
    for name in part.model_fields:
        if spec := spec_of(part, name):
            path = f"{prefix}{name}.n" if spec.most else prefix + name
            if spec.part:
                found |= _fields(spec.part, f"{path}.")
            else:
                found[path] = keys(spec.choices) or f"{spec.kind} {spec.unit}".strip()
    return found


def protocols():
    return {
        key: {
            "general": _fields(protocol.document),
            "replicate": _fields(protocol.replicate),
            "metrics": {section.key: {m.key: m.unit for m in section.metrics} for section in protocol.sections},
            "indicators": keys(each.key for each in protocol.rating.indicators) if protocol.rating else {},
            "verdicts": keys(standard.key for standard in protocol.standards),
        }
        for key, protocol in PROTOCOLS.items()
    }


def logs():
    """What stored mappings and settings, and the flags of `wbt log`, refer to."""
    return {
        "channels": {key: keys(channel.units) for key, channel in CHANNELS.items()},
        "purposes": keys(PURPOSES),
        "settings": _fields(LogSettings),
    }


def migrations():
    return {
        path.relative_to(ROOT).as_posix(): hashlib.sha256(path.read_text("utf-8").encode()).hexdigest()
        for path in source_files()
        if path.match("migrations/0*.py")
    }


def environment():
    """The variables that are looked up while the settings load, and those that Docker Compose takes."""
    asked = subprocess.run(
        [sys.executable, "-c", WATCH_ENVIRONMENT], cwd=ROOT, check=True, capture_output=True, text=True
    ).stdout.split()
    ours = {name for name in asked if name.startswith("WBT_") or name.endswith("_URL")}
    composed = set(re.findall(r"\$\{(\w+)", (ROOT / "docker-compose.yml").read_text()))
    return keys([*sorted(ours), *(f"docker compose {name}" for name in sorted(composed))])


def tasks():
    """A message that waits in Redis over an upgrade names its task."""
    app.loader.import_default_modules()
    return keys(sorted(name for name in app.tasks if not name.startswith("celery.")))


def _nodes():
    return (node for path in source_files() for node in ast.walk(ast.parse(path.read_bytes())))


def _words(nodes):
    texts = (node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str))
    return keys(sorted(text for text in texts if re.fullmatch("[a-z][a-z0-9_]+", text)))


def finding_codes():
    calls = (
        (CODE_ARGUMENT.get(getattr(node.func, "attr", None) or getattr(node.func, "id", None)), node.args)
        for node in _nodes()
        if isinstance(node, ast.Call)
    )
    return _words(arguments[at] for at, arguments in calls if at is not None and len(arguments) > at + 2)


def words_in_source():
    """A released code may be raised in any way, so it need only still be spelt out somewhere."""
    return _words(_nodes())
