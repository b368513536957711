"""The fixed commands, from a wheel and from git, installed outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from approvals.models import Document
from tests.browser.crawl import INTERNAL, crawl, kind_of, text_of
from tests.system.client import Client, everything, passing_test, submit_car
from tests.system.processes import Installation, eventually, fetch

ROOT = Path(__file__).resolve().parents[2]
# These name the columns of files and the fields of the API.
FOR_PROGRAMMERS = ("api:docs", "list-create", "list-map", "productionlist")


def installed(folder, *install):
    """The command, in an environment of its own."""
    python = folder / "venv/bin/python"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "venv"], check=True)
    # The dependencies come from this environment. A plain path does not bring its link to the checkout along.
    (next(folder.glob("venv/lib/*/site-packages")) / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    offline = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    subprocess.run([python, "-m", "pip", "install", *offline, *install], cwd=folder, check=True)
    where = subprocess.check_output([python, "-c", "import calc; print(calc.__file__)"], cwd=folder, text=True)
    assert where.startswith(str(folder))
    return (folder / "venv/bin/typeapproval",)


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    return installed(folder, *folder.glob("*.whl"))


@pytest.fixture(scope="module")
def demo(command, tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("demo"), command) as installation:
        installation.serve(name="demo")
        assert b"fictional" in fetch(f"{installation.url}/sign-in/")
        eventually(lambda: re.search("All cases are in|Traceback", installation.log("demo")), 2400)
        assert "Traceback" not in installation.log("demo")
        yield installation


def test_an_approval_from_an_installation_out_of_git(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests", "data", "demo-data"))
    git = ["git", "-C", source, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for step in (["init", "-q"], ["add", "."], ["commit", "-q", "-m", "Test"]):
        subprocess.run([*git, *step], check=True)
    command = installed(tmp_path, f"git+{source.as_uri()}")
    shutil.rmtree(source)
    with Installation(tmp_path, command) as installation:
        installation.serve().add_people()
        maker, tester, verifier, officer = (
            Client(installation, name) for name in ("carmaker", "laboratory", "verifier", "authority")
        )
        application, campaign = submit_car(maker)
        test = f"tests/{tester('tests/', passing_test(campaign))['id']}/"
        verifier(f"{test}verify/", {})
        officer(f"requests/{tester(f'{test}ask-waiver/', {'reason': 'On paper.'})['id']}/accept/", {})
        tester(f"{application}report/", {"number": "TR-1"})
        document = officer(f"{application}grant/", {})["document"]
        (tmp_path / "granted.pdf").write_bytes(maker(f"documents/{document}/download/"))
        verified = installation.run("verify", "granted.pdf", "--trust", installation.data / "trust.pem")
    assert (verified.returncode, "VERIFIED" in verified.stdout) == (0, True)


def test_calc_and_manage(command, tmp_path):
    installation = Installation(tmp_path, command)
    vehicle = {"rated_power_kw": 110, "mass_in_running_order_kg": 1400, "max_speed_kmh": 200, "test_mass_kg": 1550}
    (tmp_path / "in.json").write_text(json.dumps({**vehicle, "f0": 130, "f1": 0.6, "f2": 0.03}))
    assert json.loads(installation.run("calc", "wltp/cycle", "in.json").stdout)["speed_checksum"] == 83758.6
    assert not installation.data.exists()
    assert "no issues" in installation.run("manage", "check").stdout
    assert "REDIS_URL" in installation.run("worker").stderr


def test_serve_offers_to_set_up_the_administrator(command, tmp_path):
    with Installation(tmp_path, command) as installation:
        assert b"Set up the first administrator" in fetch(installation.serve().setup_link)
        assert b"--navy" in fetch(f"{installation.url}/static/approvals/app.css")
        taken = installation.run("serve", "--port", str(installation.port))
        assert (taken.returncode, "--port" in taken.stderr) == (2, True)


def test_every_kind_of_page_of_the_demo_is_accessible_and_in_plain_words(demo, person):
    files = ("demo-accounts.json", "demo-administrator.json")
    accounts = {each["username"]: each for name in files for each in json.loads((demo.data / name).read_text())}
    audited, faults = set(), []
    for name in (None, "authority", "laboratory", "carmaker", "bikemaker", "admin"):
        user = person().open(f"{demo.url}/sign-in/")
        if name:
            user.send({"username": name, "password": accounts[name]["password"]}, "Sign in")
        for url, page in crawl(user.page, user.page.url, audited):
            kind = kind_of(url)
            faults += [(kind, words) for words in INTERNAL.findall(text_of(page)) if kind[0] not in FOR_PROGRAMMERS]
            if kind not in audited:
                audited.add(kind)
                user.page.set_viewport_size({"width": (1280, 768)[len(audited) % 2], "height": 900})
                user.page.goto(url)
                faults += [(kind, each) for each in user.violations()]
                faults += [(kind, "too wide")] * user.page.evaluate("document.body.scrollWidth > innerWidth")
    assert not faults, "\n".join(map(str, faults))
    assert len({kind[0] for kind in audited}) > 80


def test_the_demo_has_a_case_at_every_stage(demo):
    installation, makers = demo, [Client(demo, name) for name in ("carmaker", "bikemaker")]
    found = {
        name: [each for maker in makers for each in everything(maker, name)]
        for name in ("applications", "campaigns", "requests", "communications", "documents", "tests")
    }
    statuses = {each["status"] for each in found["applications"]}
    assert statuses >= {"draft", "submitted", "testing", "reported", "returned", "granted", "refused"}
    results = [each["result"] for each in found["campaigns"] if each["state"] == "complete"]
    with_co2 = [each for each in results if "co2_g_km" in each.get("approval_values", {})]
    endings = {(each["tests_used"], each["approval_values"]["co2_g_km"]["basis"]) for each in with_co2}
    assert endings >= {(1, "declared"), (2, "declared"), (3, "declared"), (3, "measured")}
    assert "rejected" in {each["state"] for each in found["campaigns"]}
    assert ("redeclaration", "accepted") in {(each["kind"], each["status"]) for each in found["requests"]}
    assert {each["kind"] for each in found["communications"]} == {
        "granted",
        "extended",
        "refused",
        "withdrawn",
        "discontinued",
    }
    assert {each["kind"] for each in found["documents"]} == set(Document.Kind.values)
    assert {each["standing"] for each in found["tests"]} >= {"valid", "invalid", "voided"}
    issued = [each for each in found["documents"] if each["kind"] != "upload"]
    assert {each["sha256"] for each in issued} <= {path.stem for path in installation.data.rglob("*.pdf")}
    # Apart, because a report whose application is still open belongs to no communication.
    paths = {path.stem: path for path in installation.data.rglob("*.pdf")}
    for reports in (True, False):
        files = [paths[each["sha256"]] for each in issued if (each["kind"] == "test_report") == reports]
        verified = installation.run("verify", *files, "--trust", installation.data / "trust.pem")
        assert (verified.returncode, verified.stdout.count(": VERIFIED")) == (0, len(files)), verified.stdout
    assert "are intact" in installation.run("manage", "check_integrity").stdout
    accounts = json.loads((installation.data / "demo-accounts.json").read_text())
    assert {account["kind"] for account in accounts} == {"manufacturer", "technical_service", "authority"}
    assert len({account["password"] for account in accounts}) == len(accounts)


def test_stopping_the_demo_while_it_fills_leaves_no_process(command, tmp_path):
    with Installation(tmp_path, command) as installation:
        server = installation.serve(name="demo").server
        eventually(lambda: "Case 1 of" in installation.log("demo"))
        server.terminate()
        assert server.wait(60) == 0
        with pytest.raises(ProcessLookupError):
            os.killpg(server.pid, 0)


def test_the_demo_leaves_other_data_alone(command, tmp_path):
    (tmp_path / "precious.txt").write_text("data")
    refused = Installation(tmp_path, command).run("demo", "--data-dir", tmp_path, "--no-serve")
    assert refused.returncode == 2
    assert [path.name for path in tmp_path.iterdir()] == ["precious.txt"]
