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
    r"Temp\. Ins\..*": "temp_c",
    r"TEMPERATURA M.XIMA( M.DIA,|,| NA HORA) .*|Temp\. Max\..*": "tmax_c",
    r"TEMPERATURA M.NIMA( M.DIA,|,| NA HORA) .*|Temp\. Min\..*": "tmin_c",
    r"TEMPERATURA DO PONTO DE ORVALHO.*|Pto Orvalho Ins\..*": "dewpoint_c",
    r"UMIDADE RELATIVA DO AR, (HOR.RIA|M.DIA).*|Umi\. Ins\..*": "rh_pct",
    r"PRESS.O ATMOSF.RICA( AO N.VEL DA ESTA..O,|,? M.DIA) .*|Press.o Ins\..*": "pressure_hpa",
    r"VENTO, VELOCIDADE HOR.RIA.*|Vel\. Vento.*": "wind_m_s",
    r"VENTO, DIRE..O HOR.RIA.*|Dir\. Vento.*": "wind_dir_deg",
    r"(TEMPERATURA|UMI|PRESS|VENTO|PRECIPITA|EVAPO|DIRE|NUMERO|VISIB|Pto |Raj\.|Chuva).*": "ignore",
}
# A conventional station's table, and BDMEP's older orders. The values of a day are spread over its two or
# three rows. Readings at those hours are too few for a mean, and are not used.
_CONVENTIONAL = {
    "Insolacao": "sunshine_h", "Insolacao (h)": "sunshine_h", "InsolacaoTotal": "sunshine_h_month",
    "TempMaxima": "tmax_c", "TempMaximaMedia": "tmax_c", "Temp. Max. [Diaria] (h)": "tmax_c",
    "TempMinima": "tmin_c", "TempMinimaMedia": "tmin_c", "Temp. Min. [Diaria] (h)": "tmin_c",
    "Temp Comp Media": "temp_c", "TempCompensadaMedia": "temp_c", "NebulosidadeMedia": "cloud_tenths",
    "Umidade Relativa Media": "rh_pct", "UmidadeRelativaMedia": "rh_pct",
}  # fmt: skip
_STARTS = (
    ("Data", "Hora UTC"), ("Data", "Hora (UTC)"), ("DATA (YYYY-MM-DD)", "HORA (UTC)"), ("Data Medicao",),
)  # fmt: skip


def describe(top: Top) -> Format | None:
    header = top.header("Estacao", "Data", "Hora") or top.header("Data", "Insolacao (h)", "Temp. [Hora] (C)")
    if header and not _CONVENTIONAL.keys().isdisjoint(header.names):
        return Format(
            name="INMET",
            header_row=header.row,
            columns=_CONVENTIONAL | {"Data": "date_dmy"},
            patterns={"(Hora|Temp|Umi|Pressao|Nebul|Dir|Vel|Evapo|Precip|Chuva|Num|Visib).*": "ignore"},
        )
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
