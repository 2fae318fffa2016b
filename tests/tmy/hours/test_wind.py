import numpy as np
import pandas as pd
import pvlib
import pytest

import solargrid as sg
from solargrid._tmy.hours.variables import Flag


@pytest.fixture
def short(record):
    return record(2017, 2019)


@pytest.mark.parametrize("placeholder", [np.nan, 0])
def test_without_wind_every_file_has_the_default_and_says_so(short, site, tmp_path, placeholder):
    with pytest.warns(sg.SolargridWarning, match=r"8,760\. They get a default of 2\.5 m/s.*wind=3\.5"):
        year = sg.tmy(short.assign(wind_m_s=placeholder), **site)
    assert "default of 2.5 m/s" in year.summary
    for name in ("a.epw", "a.csv", "a.99"):
        sg.write_tmy(year, tmp_path / name)
    data, _ = pvlib.iotools.read_epw(tmp_path / "a.epw")
    assert set(data["wind_speed"]) == {2.5}
    assert set(data["data_source_unct"].str[26:28]) == {"?9"}
    assert set(pd.read_csv(tmp_path / "a.csv")["wind_flag"]) == {"assumed"}
    assert "WSPEED" in (tmp_path / "a.99").read_text()
    for name in ("a.epw", "a.99"):
        assert "wind assumed in 8760 hours (mean 2.5 m/s)" in (tmp_path / name).read_text()


def test_a_month_that_no_year_has_gets_the_mean_or_the_users_own(short, site):
    short["wind_m_s"] = (short["wind_m_s"] + 4).where(short["time"].dt.month != 7)
    usual, own = sg.tmy(short, **site), sg.tmy(short, **site, wind=range(1, 13))
    assumed = usual["wind_flag"] == Flag.ASSUMED
    assert int(assumed.sum()) == 744
    assert float(usual["wind"][assumed].mean()) == pytest.approx(7, abs=0.3)
    assert float(own["wind"][assumed].median()) == 7 and own["wind"][assumed].min() == 6
    assert own["wind"][~assumed].equals(usual["wind"][~assumed])


def test_the_option_is_used_or_reported(run, short, site, tmp_path):
    short.drop(columns="wind_m_s").to_csv(tmp_path / "in.csv", index=False)
    options = [word for key, value in site.items() for word in (f"--{key.replace('_', '-')}", value)]
    result = run("tmy", tmp_path / "in.csv", *options, "--wind", 4.2, "--out", tmp_path / "a.csv")
    assert (result.exit_code, "default" in result.stderr) == (0, False)
    assert set(pd.read_csv(tmp_path / "a.csv")["wind_m_s"]) == {4.2}
    with pytest.warns(sg.SolargridWarning, match="wind is not used"):
        sg.tmy(short, **site, wind=4.2)


@pytest.mark.parametrize("wind", [-1, 99, np.nan, [2, 5], "calm"])
def test_a_speed_that_cannot_be_is_refused(short, site, wind):
    with pytest.raises(sg.InputError, match="--wind cannot be"):
        sg.tmy(short, **site, wind=wind)
