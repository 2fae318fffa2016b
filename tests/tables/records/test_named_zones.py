"""A time zone that is named above the table, or in the header of its times."""

import pandas as pd
import pytest

from solargrid._tables import read_hourly

UTC = pd.date_range("2019-01-01", periods=8760, freq="h", tz="UTC")


@pytest.mark.parametrize(
    ("top", "clock"),
    [
        ("Time zone: Asia/Tehran\ntime", "Asia/Tehran"),
        ("Time zone: Asia/Tehran\ntime", "+03:30"),  # a logger that is never put forward
        ("time (America/Sao_Paulo)", "America/Sao_Paulo"),
        ("Time zone: Etc/GMT+7\ntime", "-07:00"),
        ("Time zone: Asia/Tehran\ntime (UTC)", "UTC"),
    ],
)
def test_the_stamps_come_back_to_utc(save, top, clock):
    rows = "".join(f"{stamp},20\n" for stamp in UTC.tz_convert(clock).tz_localize(None).astype(str))
    frame = read_hourly(save(f"{top},temp_c\n{rows}")).frame
    assert (frame["time"] - pd.to_timedelta(frame["utc_offset"], "h") == UTC.tz_localize(None)).all()
