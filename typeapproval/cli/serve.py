"""`typeapproval serve`: brings the database up to date, and serves the application."""

import sys

from typeapproval.cli import REFUSED, parser_for, server


def main(argv: list[str]) -> int:
    parser = parser_for("serve")
    server.add_data_dir(parser)
    server.add_address(parser)
    parser.add_argument("--workers", type=int, default=1, metavar="N", help="web processes; default: %(default)s")
    options = parser.parse_args(argv)
    if problem := server.port_problem(options.host, options.port):
        print(problem, file=sys.stderr)
        return REFUSED
    server.start_django(options.data_dir, options.port)
    if not server.migrate_unless_newer():
        return REFUSED

    from django.conf import settings
    from django.urls import reverse

    from approvals.services.organisations.accounts import setup_secret

    print(f"typeapproval is at {settings.SITE_URL}/")
    if secret := setup_secret():
        print(f"Set up the first administrator at {settings.SITE_URL}{reverse('setup', args=[secret])}")
    server.serve(options.host, options.port, options.workers)
    return 0
