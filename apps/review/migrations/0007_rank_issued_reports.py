from itertools import islice
from typing import Any

from django.db import migrations

from apps.review.rank_models import ranks_of

BATCH = 1000


def rank_reports(apps: Any, editor: Any) -> None:
    """The reports themselves are only read."""
    alias, rank = editor.connection.alias, apps.get_model("review", "Rank")
    reports = apps.get_model("review", "Report").objects.using(alias).only("protocol", "digest", "created_at")
    ranks = (rank(**fields) for report in reports.iterator() for fields in ranks_of(report))
    while batch := list(islice(ranks, BATCH)):
        rank.objects.using(alias).bulk_create(batch)


def forget_ranks(apps: Any, editor: Any) -> None:
    apps.get_model("review", "Rank").objects.using(editor.connection.alias).all().delete()


class Migration(migrations.Migration):
    dependencies = [("review", "0006_list_order")]

    operations = [migrations.RunPython(rank_reports, forget_ranks)]
