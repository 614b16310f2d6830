from django.apps import AppConfig


class StudiesConfig(AppConfig):
    name = "apps.studies"

    def ready(self) -> None:
        from apps.review import kinds, sharing
        from apps.testsets import hooks

        from . import belonging, flags
        from .kind import StudyKind

        kinds.declare(StudyKind())
        sharing.report_ended.plug(flags.announce)
        hooks.part_of.plug(belonging.links)
        hooks.before_deleting.plug(belonging.refuse_deletion)
