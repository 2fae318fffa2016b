"""Campbell Scientific loggers (TOA5). Whoever programs one names its fields; these are the usual names."""

import re

from solargrid._tables.common.sheet import Format
from solargrid._tables.publishers.top import Top
from solargrid._tables.words.meanings import meaning

_MEAN = r"(_Avg|_S_WVT|_D1_WVT)?"
_NAMES = {
    rf"(Slr(k?W|FD_k?W)?|Solar(_?Rad)?|GHI|SW_?in)(_?Wm2)?{_MEAN}": "ghi",
    r"(Slr([kM]J|TF_[kM]J)|Solar(_?Rad)?|GHI)_Tot": "ghi",
    rf"DHI{_MEAN}": "dhi",
    rf"DNI{_MEAN}": "dni",
    rf"Air_?T(emp)?_?[CF]?{_MEAN}": "temp",
    r"Air_?T(emp)?_?[CF]?_Max": "tmax",
    r"Air_?T(emp)?_?[CF]?_Min": "tmin",
    rf"RH{_MEAN}": "rh",
    rf"WS_(ms|mph|kph){_MEAN}": "wind",
    rf"WindDir{_MEAN}": "wind_dir",
}
_HOUSEKEEPING = r"RECORD|Batt.*|PTemp.*|.*_(Max|Min|Std|TMx|TMn)"


def describe(top: Top) -> Format | None:
    if not re.match(r'"?TOA5\b', top.text) or not (header := top.header("TIMESTAMP")):
        return None
    units, columns = top.beneath(header), {"TIMESTAMP": "time"}
    for pattern, ours in _NAMES.items():
        names = [name for name in header.names if re.fullmatch(pattern, name, re.IGNORECASE)]
        # One sensor is often logged twice: as a mean and a total, or as a mean and a sample.
        means = [name for name in names if re.search(f"{_MEAN[:-1]}$", name, re.IGNORECASE)] or names
        taken = any(meant.startswith(f"{ours} ") for meant in columns.values())
        for name in names:
            if taken or name not in means:
                columns[name] = "ignore"
            elif meaning(meant := f"{ours} {units.get(name, '')}"):
                columns[name] = meant
    return Format(
        name="Campbell TOA5",
        separator=header.separator,
        header_row=header.row,
        skip=2,
        columns=columns,
        patterns={_HOUSEKEEPING: "ignore"},
        units=units,
        missing=["NAN", "INF", "-INF", -7999, 7999],
        place={"name": [*top.cells(1, header.separator), ""][1]},
        stamp="end",
        late_dates=True,
    )
