"""`typeapproval table`: coast-downs, rows of cycles or a full-load curve, as the rows that a calculation takes."""

from approvals.intake import forms
from approvals.intake.reading import Reading
from typeapproval.cli import files, parser_for


def main(argv: list[str]) -> int:
    parser = parser_for("table")
    parser.add_argument("kind", choices=forms.KINDS, metavar="KIND", help="one of %(choices)s")
    files.add_file_options(parser, "Back=time_b_s:s")
    options = parser.parse_args(argv)

    def read(reading: Reading) -> files.Answer:
        rows = [row.as_json() for row in forms.read(reading, forms.row_model(options.kind)).rows]
        return {"rows": rows}, files.table_lines(rows)

    return files.answer_reading(options, read)
