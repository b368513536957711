from tests.release import contracts, migrations


def test_released_migrations_are_unchanged_and_only_added_to():
    assert migrations.breaks(contracts.baseline("migrations")) == []


def test_a_changed_a_lost_and_an_inserted_migration_are_named():
    present = migrations.current()["sha256"]
    assert migrations.breaks({"sha256": {"0001_initial": "other"}}) == [
        "The released migration 0001_initial was changed."
    ]
    assert migrations.breaks({"sha256": {**present, "0000_lost": ""}}) == ["The released migration 0000_lost is gone."]
    del present["0002_readings_and_layouts"]
    assert migrations.breaks({"sha256": present}) == [
        "The migration 0002_readings_and_layouts does not come after all released ones."
    ]
