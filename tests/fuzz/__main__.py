"""Fuzzes the file readers with atheris, from the files of the tests. The arguments are libFuzzer's."""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["approvals.intake", "calc.samples"]):
    from tests.fuzz.readers import READERS, SHORT, read

from tests.intake import test_awkward_logs, test_awkward_results, test_production, test_rows

LOG = "Time [s],Speed [km/h],Target,Pedal [%],Current [A negative on discharge],Voltage [V],Oil temp [K]\n" + "".join(
    f"{n / 2},{v + n % 3 / 4},{v},{n},{n % 5 - 2},12.5,296\n" for n, v in enumerate(SHORT.speeds_kmh.repeat(2))
)
TABLES = [*test_awkward_results.SAME_VALUES.values(), *(each[0] for each in test_awkward_results.ASKED.values())]
LOGS = [LOG, LOG.replace(",", "   "), *(each[:1500] for each in test_awkward_logs.SAME_DRIVE.values())]
OTHERS = [test_rows.PLAIN, "n;P [kW];ASM [%]\n700;6;1\n2000;62;0", *test_production.FORMS.values()]

with tempfile.TemporaryDirectory() as corpus:
    for seeds, readers in ((TABLES, range(2)), (LOGS, range(2, 7)), (OTHERS, range(7, len(READERS)))):
        for count, seed in enumerate(seeds):
            for reader in readers:
                content = seed.encode() if isinstance(seed, str) else seed
                Path(corpus, f"{reader}-{count}").write_bytes(bytes([reader]) + content)
    atheris.Setup([sys.argv[0], corpus, "-max_len=3000", "-timeout=10", *sys.argv[1:]], read)
    atheris.Fuzz()
