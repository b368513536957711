"""A backup taken while people work, restored on SQLite and moved to PostgreSQL."""

import shutil
import threading
import zipfile

from approvals.demo.vehicles import PETROL, granted_earlier, high
from tests.system.client import Client
from tests.system.processes import Installation, postgresql


def elsewhere(tmp_path, name, **settings):
    (tmp_path / name).mkdir()
    return Installation(tmp_path / name, **settings)


def test_all_comes_back_on_either_database(empty_installation, tmp_path):
    source, file = empty_installation, tmp_path / "backup.zip"
    source.add_people()
    maker, officer = Client(source, "carmaker"), Client(source, "authority")
    parties = {"manufacturer": maker.organisation, "technical_service": Client(source, "laboratory").organisation}
    rule_set = officer("rule-sets/?regulation=wltp")["results"][0]["id"]
    approvals = [
        officer(
            f"rule-sets/{rule_set}/enter-approval/",
            {**granted_earlier(f"E98*154R04/00/1A*000{n}", PETROL, {"H": high()}), **parties},
        )["id"]
        for n in (1, 2)
    ]
    document = f"documents/{officer(f'approvals/{approvals[0]}/withdraw/', {'reason': 'So.'})['document']}/download/"
    pdf, done = maker(document), threading.Event()

    def keep_writing():
        while not done.wait(0.02):
            maker("families/", {"manufacturer": parties["manufacturer"], "regulation": "gtr2"})

    writer = threading.Thread(target=keep_writing)
    writer.start()
    made = source.run("backup", "-o", file)
    done.set()
    writer.join()
    assert (made.returncode, file.stat().st_mode & 0o077) == (0, 0), made.stderr
    assert "not empty" in source.run("restore", file).stderr

    with postgresql() as database, elsewhere(tmp_path, "moved", DATABASE_URL=database) as moved:
        restored = moved.run("restore", file)
        assert (restored.returncode, "are intact" in restored.stdout) == (0, True), restored.stderr
        assert (
            "database is not empty" in elsewhere(tmp_path, "twice", DATABASE_URL=database).run("restore", file).stderr
        )
        absent = elsewhere(tmp_path, "absent", DATABASE_URL=f"{database}_absent")
        unreached = [absent.run("restore", file), absent.run("backup", "--data-dir", source.data, "-o", file)]
        assert [(run.returncode, "does not exist" in run.stderr) for run in unreached] == [(2, True)] * 2
        shutil.copy(source.data / "demo-accounts.json", moved.data)
        there = Client(moved.serve(), "authority")
        assert there(document) == pdf
        assert there(f"approvals/{approvals[0]}/") == officer(f"approvals/{approvals[0]}/")
        # The restored key still opens, and signs.
        signed = there(f"approvals/{approvals[1]}/withdraw/", {"reason": "So."})["document"]
        assert there(f"documents/{signed}/")["status"] == "done"
        assert moved.run("backup", "-o", tmp_path / "again.zip").returncode == 0
    back = elsewhere(tmp_path, "back").run("restore", tmp_path / "again.zip")
    assert (back.returncode, " 2 files" in back.stdout) == (0, True), back.stderr

    with zipfile.ZipFile(file) as whole, zipfile.ZipFile(tmp_path / "changed.zip", "w") as changed:
        for name in whole.namelist():
            changed.writestr(name, whole.read(name) + b" " * name.endswith(".pdf"))
    (tmp_path / "cut.zip").write_bytes(file.read_bytes()[:-100])
    target = elsewhere(tmp_path, "damaged")
    for name in ("changed.zip", "cut.zip"):
        refused = target.run("restore", tmp_path / name)
        assert (refused.returncode, "damaged" in refused.stderr, target.data.exists()) == (2, True, False)
    assert (
        "not that of the backup" in elsewhere(tmp_path, "key", SECRET_KEY="0123456789" * 5).run("restore", file).stderr
    )
