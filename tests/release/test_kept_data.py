import json
import zipfile

import pytest

from tests.release import reopening
from tests.release.contracts import KEPT

BACKUPS = sorted(KEPT.glob("*.zip"))


def test_the_backups_of_the_first_release_are_kept():
    assert {"0.1.0", "0.1.0-every-kind"} <= {each.stem for each in BACKUPS}


@pytest.mark.parametrize("backup", sorted(KEPT.glob("*-every-kind.zip")), ids=lambda path: path.stem)
def test_every_regulation_and_powertrain_has_a_grant(backup):
    with zipfile.ZipFile(backup) as archive:
        applications, families = (
            [json.loads(line) for line in archive.read(f"tables/approvals_{name}.jsonl").splitlines()]
            for name in ("application", "family")
        )
    granted = {x["id"]: x["regulation"] for x in applications if x["status"] == "granted" and not x["earlier_report"]}
    sheets = [each["data"] for each in families if granted.get(each["application_id"]) == "wltp"]
    assert set(granted.values()) == {"wltp", "r83", "r101", "gtr2"}
    assert {each["powertrain"] for each in sheets} == {
        "combustion",
        "novc_hev",
        "ovc_hev",
        "pev",
        "novc_fchv",
        "ovc_fchv",
    }


@pytest.mark.parametrize("backup", BACKUPS, ids=lambda path: path.stem)
def test_the_data_of_every_release_still_open_recompute_and_verify(backup):
    faults = reopening.faults(backup)
    assert not faults, faults[0]
