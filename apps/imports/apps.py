from django.apps import AppConfig


class ImportsConfig(AppConfig):
    name = "apps.imports"

    def ready(self) -> None:
        from apps.jobs.dispatch import sweeps
        from apps.testsets.tasks import preparations

        from . import batches, tasks

        preparations.plug(tasks.refill_from_logs)
        sweeps.plug(tasks.sweep_logs)
        sweeps.plug(batches.sweep_batches)
