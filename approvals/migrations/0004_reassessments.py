import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import approvals.models.applications


class Migration(migrations.Migration):
    dependencies = [
        ("approvals", "0003_versions_of_declarations_and_requests"),
    ]

    operations = [
        # What is stored already has seen no correction.
        migrations.AddField(
            model_name="application",
            name="corrections_seen",
            field=models.PositiveSmallIntegerField(db_index=True, default=0),
        ),
        migrations.AlterField(
            model_name="application",
            name="corrections_seen",
            field=models.PositiveSmallIntegerField(
                db_index=True, default=approvals.models.applications.corrections_made
            ),
        ),
        migrations.AddField(
            model_name="application",
            name="reassessed",
            field=models.BooleanField(default=False),
        ),
        migrations.CreateModel(
            name="Reassessment",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now, editable=False)),
                ("corrections", models.JSONField()),
                ("printed", models.JSONField()),
                ("results", models.JSONField()),
                ("replacements", models.JSONField(default=dict)),
                (
                    "decision",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("stands", "The approval stands as it was issued"),
                            ("amend", "The manufacturer must have the approval extended, with the corrected results"),
                        ],
                        max_length=10,
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                ("decided_at", models.DateTimeField(blank=True, null=True)),
                (
                    "application",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reassessments",
                        to="approvals.application",
                    ),
                ),
                (
                    "approval",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reassessments",
                        to="approvals.approval",
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["created_at", "id"],
                "abstract": False,
            },
        ),
    ]
