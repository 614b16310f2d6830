"""The `wbt` command. Calculations run without Django; everything else is a management command."""

import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from apps.engine.language.errors import InputError

from . import collector
from .machine import check_processor

USAGE = """\
usage: wbt COMMAND [options]        (wbt COMMAND --help tells more)

  serve         Migrate and serve the web application
  demo          Load the demo lab and print its passwords
  calc          Results of a document, workbook or table, or a check of an issued report
  compare       Welch's test of one test set against another
  sample        The mean of a sample of stoves, and its precision
  log           Reduce a logger file
  import        Import workbooks, tables and documents
  export        Write every test set as a JSON document
  status        Say how the installation is doing, and what needs doing
  backup        Write the whole installation to one archive
  restore       Replace the installation with an archive
  recalculate   Work out all results anew
  link          Print a one-time link, to found a lab or to reset a password
  worker        Run a Celery worker

Django's own commands, such as migrate and check, work too."""


def main(argv: Sequence[str] | None = None) -> None:
    collector.collect_less_often()
    collector.skip_collection_at_exit()
    arguments = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        _run(arguments)
    except InputError as error:
        sys.exit(f"wbt: {error}")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        sys.exit(f"wbt: {error.filename}: {error.strerror}" if error.filename else f"wbt: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def _run(arguments: list[str]) -> None:
    if arguments in ([], ["-h"], ["--help"], ["help"]):
        print(USAGE)
    elif arguments == ["--version"]:
        print(version("wbt-lab"))
    elif arguments[0] in ("calc", "compare", "sample", "log"):
        check_processor()
        from apps.operations.calculator.commands import run

        run(arguments)
    else:
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "wbt_site.settings")
        from django.core.management import execute_from_command_line
        from django.db import OperationalError

        try:
            execute_from_command_line(["wbt", *arguments])
        except OperationalError as error:
            sys.exit(f"wbt: the database cannot be used: {error}")
