"""The inputs from which the fuzzer starts. The first byte of each chooses its reader."""

from tests.fuzz.readers import READERS, SHORT
from tests.intake import (
    test_awkward_logs,
    test_awkward_results,
    test_other_laboratories,
    test_other_loggers,
    test_production,
    test_rows,
)

LOG = "Time [s],Speed [km/h],Target,Pedal [%],Current [A negative on discharge],Voltage [V],Oil temp [K]\n" + "".join(
    f"{n},{v + n % 3 / 4},{v},{n * 4},{n % 5 - 2},12.5,296\n" for n, v in enumerate(SHORT.speeds_kmh)
)
TABLES = [
    *test_awkward_results.SAME_VALUES.values(),
    *(each[0] for each in test_awkward_results.ASKED.values()),
    *test_other_laboratories.SAME_VALUES.values(),
    *test_other_laboratories.WARNED.values(),
]
DRIVES = [*test_awkward_logs.SAME_DRIVE.values(), *test_other_loggers.SAME_DRIVE.values()]
LOGS = [LOG, LOG.replace(",", "  "), *(each[:700] for each in DRIVES)]
CYCLES = f"{test_other_laboratories.CYCLES}\nCycle 1;Low;3,1;-500;0;0;0\n;Medium;4,7;-900;0;0;0\n;Total;7,8"
OTHERS = [test_rows.PLAIN, CYCLES, "n;P [kW];ASM [%]\n700;6;1\n2000;62;0", *test_production.FORMS.values()]
HTML = "<p>Report</p><table><tr><th rowspan=2>Phase<th colspan=2>CO2<tr><td>g/km<tr><td>Low<td>1<tr><td>High<td>2<sup>1"
EXCEL = (
    '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:s="urn:schemas-microsoft-com:office:'
    'spreadsheet"><Style s:ID="a"><NumberFormat s:Format="0%"/></Style><Worksheet s:Name="A"><Row s:Index="2">'
    '<Cell s:MergeDown="1" s:Index="2"><Data s:Type="String">Low</Data></Cell><Cell s:StyleID="a" s:Formula="=1">'
    '<Data s:Type="Number">1</Data></Cell></Row></Worksheet></Workbook>'
)
XLSX = '<w><row r="1"><c r="A1" t="s"><v>0</v></c><c s="1"><v>1</v></c><c t="e"><f>1/0</f><v>#N/A</v></c></row></w>'
ODS = (
    '<table:table table:name="A"><table:table-row table:number-rows-repeated="2"><table:table-cell '
    'office:value-type="percentage" table:number-columns-repeated="3">1</table:table-cell><table:table-cell '
    'table:formula="1"/></table:table-row></table:table>'
)
BY_READERS = (
    (TABLES, range(2)),
    (LOGS, range(2, 7)),
    (OTHERS, range(7, len(READERS))),
    ([HTML, EXCEL], [253]),
    ([XLSX], [254]),
    ([ODS], [255]),
)
SEEDS = [
    bytes([reader]) + (seed.encode() if isinstance(seed, str) else seed)
    for seeds, readers in BY_READERS
    for seed in seeds
    for reader in readers
]
