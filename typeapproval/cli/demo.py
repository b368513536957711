"""`typeapproval demo`: fictional cases in a data folder of their own."""

import json
import os
import subprocess
import sys

from typeapproval.cli import REFUSED, parser_for, server


def main(argv: list[str]) -> int:
    parser = parser_for("demo")
    server.add_data_dir(parser, "demo-data")
    server.add_address(parser)
    parser.add_argument("--no-serve", action="store_true", help="only fill the folder")
    options = parser.parse_args(argv)
    folder = options.data_dir
    accounts_file = folder / "demo-accounts.json"
    problem = None if options.no_serve else server.port_problem(options.host, options.port)
    if folder.exists() and not accounts_file.exists() and (folder.is_file() or any(folder.iterdir())):
        problem = f"{folder} is neither empty nor a demo. Choose another folder with --data-dir."
    if problem:
        print(problem, file=sys.stderr)
        return REFUSED
    # Fictional data must never reach a real installation's database, queue or mail server.
    for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "S3_URL", "SECRET_KEY"):
        os.environ.pop(name, None)
    server.start_django(folder, options.port)
    if not server.migrate_unless_newer():
        return REFUSED

    from django.conf import settings

    from approvals.demo import filling

    if not accounts_file.exists():
        filling.add_people()
    print("All organisations, people and results in the demo are fictional.\n")
    for account in [*json.loads(accounts_file.read_text()), *json.loads((folder / filling.ADMINISTRATOR).read_text())]:
        print(f"  {account['username']:14}{account['password']:20}{account['organisation']}")
    print(f"\nThe sign-ins and their API tokens are also in {accounts_file}.", flush=True)
    if options.no_serve:
        filling.add_cases()
        return 0
    print(f"Open {settings.SITE_URL}/ and sign in. Ctrl-C stops the demo.\n", flush=True)
    # A process of its own, so that the pages stay quick while the documents are rendered.
    parent = os.getpid()
    filler = subprocess.Popen([sys.executable, "-m", "approvals.demo", str(parent)])
    try:
        server.serve(options.host, options.port)
    finally:
        if os.getpid() == parent:  # A forked web process leaves through here too.
            filler.terminate()
            filler.wait()
    return 0
