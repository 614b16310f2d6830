from django.apps import AppConfig


class ReviewConfig(AppConfig):
    name = "apps.review"

    def ready(self) -> None:
        from apps.catalog import hooks

        from . import kinds
        from .set_kind import SetKind
        from .stoves import records, views

        kinds.declare(SetKind())
        hooks.stove_page.plug(views.stove_page)
        hooks.stove_list.plug(records.add_records)
