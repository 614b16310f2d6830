import uuid

import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_guard"),
        ("imports", "0001_initial"),
        ("testsets", "0002_search_index"),
    ]

    operations = [
        migrations.CreateModel(
            name="ImportedFolder",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("name", models.CharField(max_length=250)),
                ("mark", models.CharField(db_index=True, max_length=64)),
                (
                    "lab",
                    models.ForeignKey(
                        editable=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.lab"
                    ),
                ),
                (
                    "replicate",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="testsets.replicate"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
