"""Files that are packed as zip or gzip."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO, cast

from approvals.intake.formats import foreign
from approvals.intake.grid import Unreadable, storable

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
MOST_MEMBERS = 50
# Office files are zip archives too.
_PARTS_OF_A_DOCUMENT = {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}


@contextmanager
def unpacking() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise Unreadable(f"The archive is damaged or has a password: {str(error)[:200]}.") from None


def is_packed(content: bytes) -> bool:
    if not content.startswith(ZIP):
        return content.startswith(GZIP)
    try:
        return not _PARTS_OF_A_DOCUMENT.intersection(zipfile.ZipFile(io.BytesIO(content)).namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


def streams(content: bytes) -> Iterator[tuple[str, IO[bytes]]]:
    """Each file with its name. That of a gzip file has none."""
    if content.startswith(GZIP):
        yield "", cast(IO[bytes], gzip.GzipFile(fileobj=io.BytesIO(content)))
        return
    archive = zipfile.ZipFile(io.BytesIO(content))
    files = [each for each in archive.infolist() if each.filename and not _is_litter(each)]
    if len(files) > MOST_MEMBERS:
        raise Unreadable(f"The archive holds more than {MOST_MEMBERS} files.")
    for each in files:
        try:
            stream = archive.open(each)
        except (ValueError, OSError) as error:
            raise zipfile.BadZipFile(error) from None
        yield storable(each.filename)[-100:], stream


def _is_litter(member: zipfile.ZipInfo) -> bool:
    name = PurePosixPath(member.filename).name
    return member.is_dir() or name.startswith(".") or name == "Thumbs.db" or name.endswith(".tdms_index")


def members(content: bytes, most_bytes: int) -> list[tuple[str, bytes]]:
    found, room = [], most_bytes
    with unpacking():
        for name, stream in streams(content):
            try:
                member = stream.read(room + 1)
            except (ValueError, OSError) as error:
                raise zipfile.BadZipFile(error) from None
            if (room := room - len(member)) < 0:
                raise Unreadable(f"The archive unpacks to more than {most_bytes // 2**20} MB.")
            if is_packed(member):
                raise foreign.refusal("an archive within an archive")
            found.append((name, member))
    return found
