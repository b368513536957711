import json

from tests.system.client import Client, passing_test, submit_car


def test_the_page_updates_itself_when_a_worker_ends_the_job(person, real_installation):
    real_installation.add_people()
    _, campaign = submit_car(Client(real_installation, "carmaker"))
    Client(real_installation, "laboratory")("tests/", passing_test(campaign))
    accounts = json.loads((real_installation.data / "demo-accounts.json").read_text())
    account = next(
        {name: each[name] for name in ("username", "password")} for each in accounts if each["username"] == "laboratory"
    )
    tester = person().open(f"{real_installation.url}/campaigns/{campaign}/").send(account, "Sign in")
    tester.sees("The results are being calculated.", "This page updates itself")
    real_installation.start("worker", "--concurrency", "1")
    tester.sees("Testing is complete")

    tester.follow("Import a file")
    tester.page.set_input_files("input[type=file]", {"name": "empty.csv", "mimeType": "text/csv", "buffer": b"a,b\n"})
    tester.press("Import a file").sees("No table of phases was found.")
