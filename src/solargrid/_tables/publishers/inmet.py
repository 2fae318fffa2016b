"""INMET, the Brazilian weather service: yearly archives, orders from BDMEP, and a station's table."""

import re

from solargrid._tables.common.sheet import Format
from solargrid._tables.publishers.top import Top

# A dot stands for each accented letter, since the files differ in both accents and encoding.
_PATTERNS = {
    r"Data Medi..o|DATA \(YYYY-MM-DD\)": "date",
    r"Hora (\(?UTC\)?|Medi..o)": "hour_utc",
    r"Radia..o( GLOBAL)? ?\(KJ/m.*": "ghi_kj_m2",
    r"INSOLA..O TOTAL, DI.RIO ?\(h\)": "sunshine_h",
    r"INSOLA..O TOTAL, MENSAL ?\(h\)": "sunshine_h_month",
    r"NEBULOSIDADE, .*\(d.{1,2}cimos\)": "cloud_tenths",
    r"TEMPERATURA DO AR - BULBO SECO.*|TEMPERATURA M.DIA( COMPENSADA)?, .*": "temp_c",
    r"Temp\. (Ins\.|\[Hora\]).*": "temp_c",
    r"TEMPERATURA M.XIMA( M.DIA,|,| NA HORA) .*|Temp\. Max\..*": "tmax_c",
    r"TEMPERATURA M.NIMA( M.DIA,|,| NA HORA) .*|Temp\. Min\..*": "tmin_c",
    r"TEMPERATURA DO PONTO DE ORVALHO.*|Pto Orvalho Ins\..*": "dewpoint_c",
    r"UMIDADE RELATIVA DO AR, (HOR.RIA|M.DIA).*|Umi\. Ins\..*": "rh_pct",
    r"PRESS.O ATMOSF.RICA( AO N.VEL DA ESTA..O,|,? M.DIA) .*|Press.o Ins\..*": "pressure_hpa",
    r"VENTO, VELOCIDADE HOR.RIA.*|Vel\. Vento.*": "wind_m_s",
    r"VENTO, DIRE..O HOR.RIA.*|Dir\. Vento.*": "wind_dir_deg",
    r"(TEMPERATURA|UMI|PRESS|VENTO|PRECIPITA|EVAPO|DIRE|NUMERO|VISIB|Pto |Raj\.|Chuva).*": "ignore",
}
_STARTS = (
    ("Data", "Hora UTC"), ("Data", "Hora (UTC)"), ("DATA (YYYY-MM-DD)", "HORA (UTC)"), ("Data Medicao",),
)  # fmt: skip


def describe(top: Top) -> Format | None:
    header = next(filter(None, (top.header(*names) for names in _STARTS)), None)
    if not header or not re.search("(?i)BULBO SECO|RADIACAO|Medicao|Temp. Ins", top.lines[header.row - 1]):
        return None
    hourly = any(name.lower().startswith("hora") for name in header.names)
    return Format(
        name="INMET",
        separator=header.separator,
        header_row=header.row,
        columns={"Data": "date_dmy"},  # where the year does not come first
        patterns=_PATTERNS,
        place={
            "station": top.find(r"^C.DIGO (?:\(WMO\)|ESTA..O):(.*)"),
            "name": top.find(r"^(?:ESTA..?.?O|Nome):(.*)"),
            "lat": top.number("^LATITUDE"),
            "lon": top.number("^LONGITUDE"),
            "elevation_m": top.number("^ALTITUDE"),
        },
        stamp="end" if hourly else None,
    )
