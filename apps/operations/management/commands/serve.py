import os
import socket
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connection, connections

from apps.accounts.models import Lab
from apps.accounts.services import setup_link
from apps.operations import demo, servers
from apps.operations.upgrade import migrate

THREADS = 8


class Command(BaseCommand):
    help = "Migrates and serves: with waitress on SQLite, and with gunicorn on PostgreSQL."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--host", default="127.0.0.1", help="0.0.0.0 serves the lab's network (default: this computer only)"
        )
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--demo", action="store_true", help="also load the demo lab")
        parser.add_argument("--workers", type=int, default=min(os.cpu_count() or 1, 4), help="gunicorn's processes")

    def handle(self, *args: Any, host: str, port: int, workers: int, **options: Any) -> None:
        try:
            listener = socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=1024
            )
        except (OSError, OverflowError) as error:
            raise CommandError(f"Cannot listen on {host}:{port}: {error}. Try another --port.") from None
        shown = "127.0.0.1" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
        url = settings.BASE_URL or f"http://{shown}:{listener.getsockname()[1]}"
        migrate()
        if options["demo"]:
            self.stdout.write(demo.describe(demo.load(url, say=self.stdout.write)))
        if not Lab.objects.filter(is_demo=False).exists():
            self.stdout.write(
                f"Create your lab and its first account here (the link works once):\n  {url}{setup_link()}\n"
            )
        self.stdout.write(f"WBT Lab is at {url}/\nIts data is in {settings.DATA_DIR}")
        self.stdout.flush()
        connections.close_all()
        application = get_internal_wsgi_application()

        servers.allow_open_files()
        if connection.vendor == "postgresql" and sys.platform != "win32":
            servers.run_gunicorn(application, listener, THREADS, workers)
        else:
            servers.run_waitress(application, listener, THREADS)
