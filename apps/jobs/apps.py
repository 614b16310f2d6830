from django.apps import AppConfig


class JobsConfig(AppConfig):
    name = "apps.jobs"

    def ready(self) -> None:
        from . import dispatch, kept, tasks

        dispatch.sweeps.plug(tasks.tidy_files)
        dispatch.sweeps.plug(tasks.sweep_jobs)
        dispatch.sweeps.plug(kept.trim)
