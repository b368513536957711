"""Sound files that hold no table which can be read here. They are named, so that nobody looks for damage."""

from approvals.intake.grid import Unreadable

_READ = "Use CSV, TSV, text, xlsx, xls, ods, MDF or TDMS, packed as zip or gzip if you like."
_MARKS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"GIF8": "a GIF image",
    b"II*\0": "a TIFF image",
    b"MM\0*": "a TIFF image",
    b"{\\rtf": "an RTF document",
    b"MIME-Version:": "a web archive or an e-mail",
    b"7z\xbc\xaf\x27\x1c": "a 7z archive",
    b"Rar!\x1a": "a RAR archive",
    b"BZh91AY": "a bzip2 archive",
    b"\xfd7zXZ\0": "an xz archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
    b"MATLAB 5.0": "a MATLAB file",
    b"MATLAB 7.3": "a MATLAB file",
    b"\x89HDF": "an HDF5 file",
    b"CDF\x01": "a netCDF file",
    b"CDF\x02": "a netCDF file",
    b"PAR1": "a Parquet file",
    b"ARROW1": "an Arrow file",
    b"\x93NUMPY": "a NumPy array",
    b"SQLite format 3": "an SQLite database",
    b"\0\x01\0\0Standard ": "an Access database",
    b"LOGG": "a Vector BLF log of a bus",
    b"TDSh": "the index of a TDMS file, without its data",
    b"|CF,2,": "an imc FAMOS file",
    b"DIAEXTENDED": "the header of a DIAdem file",
    b"ATF_FILE": "an ASAM ATF file",
}


def kind_of(content: bytes) -> str | None:
    if content[257:262] == b"ustar":
        return "a tar archive"
    if content[:200].lstrip().replace(b" ", b"").replace(b"\r", b"").replace(b"\n", b"").startswith((b'{"', b"[{")):
        return "a JSON file"
    return next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)


def refusal(name: str | None) -> Unreadable:
    named = f" It is {name}." if name else ""
    return Unreadable(f"This is neither a text table nor a workbook.{named} {_READ}")


def refuse(content: bytes) -> None:
    if name := kind_of(content):
        raise refusal(name)
