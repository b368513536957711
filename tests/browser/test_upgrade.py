"""An installation of 0.1.0 is upgraded: its officer decides on a correction, and an approval moves to R154."""

import re

from tests.browser.person import pages_of
from tests.release.contracts import KEPT
from tests.system.processes import Installation

PASSWORD = "a long pass phrase"
# The backup's designations have dates, and nobody knows its passwords.
_PREPARE = f"""
from approvals.models import Designation, SigningKey, User
Designation.objects.update(valid_until="2199-01-01")
for user in User.objects.filter(username__in=["authority", "bikemaker", "carmaker"]):
    user.set_password("{PASSWORD}")
    user.save()
open("trust.pem", "w").write("".join(key.certificate for key in SigningKey.objects.all()))
"""


def test_a_correction_is_decided_and_an_approval_moves_to_another_edition(person, tmp_path):
    with Installation(tmp_path) as installation:
        for command in (["restore", KEPT / "0.1.0-every-kind.zip"], ["manage", "shell", "-c", _PREPARE]):
            assert (done := installation.run(*command)).returncode == 0, done.stderr
        # Two motorcycles with a pump, and two cars under R83 whose lambda had K1 in the wrong unit.
        assert "whose results change: 4." in installation.run("manage", "apply_corrections").stdout
        installation.serve()
        officer, bikes, cars = (
            person().open(installation.url).send({"username": name, "password": PASSWORD}, "Sign in")
            for name in ("authority", "bikemaker", "carmaker")
        )
        officer.follow("Approvals", "Corrections of the calculations").sees("110.5 g/km", "110.6 g/km", "To be decided")
        officer.follow(re.compile("^GTR2-"))
        (tmp_path / "report.pdf").write_bytes(officer.download(re.compile("^Test report")))
        (tmp_path / "old.pdf").write_bytes(officer.download(re.compile("^Type approval certificate")))
        done = installation.run("verify", "old.pdf", "report.pdf", "--trust", "trust.pem")
        assert (done.returncode, done.stdout.count("correction gtr2-pump-constant")) == (0, 2), done.stdout
        assert "CO₂ would be 110.6 g/km, and not 110.5 g/km." in done.stdout

        officer.follow("Waiting for you").sees("Decide on a correction of the calculations")
        officer.follow("Approvals", re.compile("^GTR2-.*0001"), "See both values", "Decide on the correction")
        officer.send({"decision": "amend", "reason": "A certified digit moves."}, "Decide on the correction")
        bikes.follow("Waiting for you", "Apply for an extension with the corrected results")
        bikes.follow("Apply for an extension or a revision").send({"reason": "The pump's constant."}, "Start the draft")
        bikes.sees("Proposed: extension, without a test").follow("Submit the application")
        officer.open(bikes.press("Submit the application").page.url).follow("Grant").press("Grant the extension")
        assert "110.6" in " ".join(pages_of(officer.download(re.compile("^Type approval certificate .*01$"))))
        bikes.follow("Applications", re.compile("Pump open"), "See both values").sees("Calculated again")

        cars.follow("Approvals", "E98*154R04/00/1A*0001", "Apply for an extension or a revision")
        cars.send({"reason": "To R154."}, "Start the draft").follow(re.compile("WLTP, four phases"))
        cars.sees("A proposal, and not adopted law", "The results follow UN GTR No. 15.").page.go_back()
        cars.follow("Choose the authority and the technical service")
        cars.send({"rule_set": re.compile("UN R154, Level 1A")}, "Save")
        # It is a pure electric car, to which none of R154's own corrections applies.
        cars.sees("Proposed: extension, without a test", "The approval moves to UN Regulation No. 154")
        officer.open(cars.follow("Submit the application").press("Submit the application").page.url)
        # The monitor's accuracy, the cold range, the battery's durability, and the provisions for production.
        for _ in range(4):
            officer.follow("Accept").send({"reason": "The papers were examined."}, "Record the decision")
        extended = officer.follow("Grant").press("Grant the extension").download(re.compile("^Communication .*01$"))
        (tmp_path / "moved.pdf").write_bytes(extended)
        done = installation.run("verify", "moved.pdf", "--trust", "trust.pem")
        assert (done.returncode, "Text applied: UN Regulation No. 154" in done.stdout) == (0, True), done.stdout
