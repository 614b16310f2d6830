from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("testsets", "0003_particulars")]

    operations = [
        migrations.AddIndex(
            model_name="testset",
            index=models.Index(fields=["lab", "test_date", "created_at"], name="sets_by_date"),
        ),
        migrations.AddIndex(
            model_name="testset",
            index=models.Index(fields=["lab", "stove_text", "created_at"], name="sets_by_stove"),
        ),
    ]
