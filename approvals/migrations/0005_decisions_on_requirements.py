from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("approvals", "0004_reassessments"),
    ]

    operations = [
        migrations.AlterField(
            model_name="request",
            name="kind",
            field=models.CharField(
                choices=[
                    ("redeclaration", "Re-declaration"),
                    ("void", "Voiding of a test"),
                    ("correction", "Correction of a test"),
                    ("waiver", "Waiver of conditions not recorded"),
                    ("data_change", "Change of locked data"),
                    ("option", "Option of the regulation"),
                    ("decision", "Decision where no rule applies"),
                ],
                max_length=20,
            ),
        ),
    ]
