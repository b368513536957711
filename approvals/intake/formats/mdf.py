"""ASAM MDF 3 and 4, through asammdf."""

import io

from asammdf import MDF

from approvals.intake.cells import Signal
from approvals.intake.formats.apart import Found, Limits
from approvals.intake.formats.measured import Recorded, sheet_of


def read(content: bytes, limits: Limits) -> Found:
    """All groups are one log, as they have one clock. Samples that are marked invalid are left out."""
    with MDF(io.BytesIO(content), process_bus_logging=False) as file:
        limits.check(sum(group.channel_group.cycles_nr * len(group.channels) for group in file.groups))
        channels = []
        for number, group in enumerate(file.groups):
            wanted = [(None, number, n) for n in range(len(group.channels)) if n != file.masters_db.get(number)]
            for each in file.select(wanted, copy_master=False, ignore_value2text_conversions=True, validate=True):
                if each.samples.ndim == 1 and each.samples.dtype.kind in "biuf":
                    signal = Signal(each.timestamps, each.samples.astype(float))
                    # Measurement programs add the device to a name, after a backslash.
                    name = each.name.partition("\\")[0]
                    channels.append(Recorded(name, each.unit, f"group {number + 1}", signal))
    yield sheet_of("Measurement", channels, {})
