from django.apps import AppConfig


class StudiesConfig(AppConfig):
    name = "apps.studies"

    def ready(self) -> None:
        from apps.testsets import hooks

        from . import belonging

        hooks.part_of.plug(belonging.links)
        hooks.before_deleting.plug(belonging.refuse_deletion)
