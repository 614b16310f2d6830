import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("review", "0005_lost_public_copy")]

    operations = [
        migrations.CreateModel(
            name="Rank",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=160)),
                ("value", models.FloatField()),
                ("issued_at", models.DateTimeField()),
            ],
        ),
        migrations.AddIndex(
            model_name="report",
            index=models.Index(fields=["lab", "-created_at"], name="reports_by_issue"),
        ),
        migrations.AddIndex(
            model_name="report",
            index=models.Index(fields=["test_date", "created_at"], name="reports_by_date"),
        ),
        migrations.AddIndex(
            model_name="report",
            index=models.Index(fields=["stove_text", "created_at"], name="reports_by_stove"),
        ),
        migrations.AddField(
            model_name="rank",
            name="report",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="ranks", to="review.report"
            ),
        ),
        migrations.AddIndex(
            model_name="rank",
            index=models.Index(fields=["key", "value", "issued_at"], name="ranks_in_order"),
        ),
    ]
