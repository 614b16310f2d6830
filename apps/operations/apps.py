from django.apps import AppConfig
from django.db.models.signals import post_save


class OperationsConfig(AppConfig):
    name = "apps.operations"

    def ready(self) -> None:
        from apps.jobs.dispatch import sweeps
        from apps.review.models import Issued

        from . import automatic, issued

        sweeps.plug(automatic.sweep_backups)
        for model in Issued.__subclasses__():
            post_save.connect(issued.note_when_issued, model)
