from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand

from apps.operations import demo
from apps.operations.upgrade import migrate


class Command(BaseCommand):
    help = "Migrates, loads the demo lab if it is not there, and prints new passwords for its accounts."

    def handle(self, *args: Any, **options: Any) -> None:
        migrate()
        passwords = demo.load(settings.BASE_URL or "http://127.0.0.1:8000", say=self.stdout.write)
        self.stdout.write(demo.describe(passwords))
