"""TDMS, through npTDMS."""

import io
from typing import Any

import numpy as np
from nptdms import TdmsFile

from approvals.intake.cells import Signal
from approvals.intake.formats.apart import Found, Limits
from approvals.intake.formats.measured import Recorded, sheet_of


def read(content: bytes, limits: Limits) -> Found:
    """Waveforms have their own times, and are one log. A group of other channels is a table with a column of time."""
    with TdmsFile.open(io.BytesIO(content)) as file:
        limits.check(sum(len(channel) for group in file.groups() for channel in group.channels()))
        waveforms, began = [], None
        for group in file.groups():
            channels = [each for each in group.channels() if len(each) and each.dtype.kind in "biufM"]
            if not all("wf_increment" in each.properties for each in channels):
                table = [_recorded(each, None) for each in channels]
                yield sheet_of(group.name, table, {**file.properties, **group.properties})
                continue
            for each in channels:
                about = each.properties
                began = about.get("wf_start_time") if began is None else began
                later = (about["wf_start_time"] - began) / np.timedelta64(1, "s") if "wf_start_time" in about else 0
                start = later + about.get("wf_start_offset", 0)
                waveforms.append(_recorded(each, start + about["wf_increment"] * np.arange(len(each))))
        if waveforms:
            yield sheet_of("Measurement", waveforms, file.properties)


def _recorded(channel: Any, times: Any) -> Recorded:
    values, unit = channel[:], str(channel.properties.get("unit_string", ""))
    if values.dtype.kind == "M":
        values, unit = (values - values[0]) / np.timedelta64(1, "s"), "s"
    return Recorded(channel.name, unit, channel.group_name, Signal(times, values.astype(float)))
