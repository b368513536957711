"""`typeapproval restore`: into an empty folder, and an empty database."""

import os
import sys
import zipfile
from pathlib import Path

from django.db import OperationalError

from approvals.backup_file import SECRET, Unsound, checked, refuse_newer
from typeapproval.cli import REFUSED, parser_for, server


def main(argv: list[str]) -> int:
    parser = parser_for("restore")
    parser.add_argument("file", type=Path, metavar="FILE")
    server.add_data_dir(parser)
    options = parser.parse_args(argv)
    folder = options.data_dir
    try:
        if folder.exists() and (folder.is_file() or any(folder.iterdir())):
            raise Unsound(f"{folder} is not empty, and nothing is overwritten.")
        manifest = checked(options.file)
        refuse_newer(manifest)
        with zipfile.ZipFile(options.file) as archive:
            secret = archive.read(SECRET).decode()
            if (os.environ.get("SECRET_KEY") or secret) != secret:
                raise Unsound(f"SECRET_KEY is not that of the backup. `unzip -p {options.file} {SECRET}` prints it.")
            from_file, os.environ["SECRET_KEY"] = not os.environ.get("SECRET_KEY"), secret
            server.start_django(folder)

            from approvals.services.operating import backups

            faults = backups.restore(archive, manifest)
        if from_file:
            (folder / SECRET).touch(0o600)
            (folder / SECRET).write_text(secret)
    except (Unsound, OSError, OperationalError) as error:
        print(error, file=sys.stderr)
        return REFUSED
    print(f"Restored {sum(manifest['rows'].values())} rows and {manifest['files']} files, as of {manifest['made']}.")
    print(*(faults or ["The audit chain and every file are intact."]), sep="\n")
    return bool(faults)
