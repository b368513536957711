"""`typeapproval backup`: may run while the application does."""

import os
import sys
import tempfile
from pathlib import Path

from django.db import OperationalError

from approvals.backup_file import Unsound, checked
from typeapproval.cli import REFUSED, parser_for, server


def main(argv: list[str]) -> int:
    parser = parser_for("backup")
    server.add_data_dir(parser)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help="it holds the secret key")
    options = parser.parse_args(argv)
    try:
        if not (os.environ.get("DATABASE_URL") or (options.data_dir / "db.sqlite3").exists()):
            raise Unsound(f"There is no installation in {options.data_dir}.")
        if not (os.environ.get("SECRET_KEY") or (options.data_dir / "secret-key").exists()):
            raise Unsound("SECRET_KEY is missing. Without the installation's own, its signing keys would be lost.")
        server.start_django(options.data_dir)

        from approvals.services.operating import backups

        # Only its owner can read it, and it takes the place of an older backup only once it is whole.
        with tempfile.TemporaryDirectory(dir=options.output.parent) as folder:
            draft = Path(folder, "backup")
            draft.touch(0o600)
            with draft.open("wb") as sink:
                manifest = backups.write(sink)
                sink.flush()
                os.fsync(sink.fileno())
            checked(draft)
            draft.replace(options.output)
    except (Unsound, OSError, OperationalError) as error:
        print(error, file=sys.stderr)
        return REFUSED
    print(
        f"{options.output} holds {sum(manifest['rows'].values())} rows, {manifest['files']} files and the secret key."
    )
    return 0
