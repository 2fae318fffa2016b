"""What a layer holds, as far as its names tell.

>>> quantity_of(["GHI.tif"]), quantity_of(["ssrdc", "Surface solar radiation downward clear-sky"])
('radiation', 'other')
"""

import re
from collections.abc import Iterable
from typing import Literal

# Radiation is global and on the horizontal, and cloud is the total.
Purpose = Literal["radiation", "cloud", "elevation"]
Quantity = Purpose | Literal["other"]

# The first that matches a whole word decides: kin of a quantity come before the quantity itself.
_WORDS: tuple[tuple[Quantity, str], ...] = (
    ("other", r"stderr|std|stdv|stdev|uncertainty|error|anomaly|nobs|shaded|clear ?sky|clrsky|clearness"),
    ("radiation", r"ghi|ssrd|rsds|srad|sis|swgdn|dswrf|sdswrf|msdwswrf|avg sdswrf|allsky sfc sw dwn"),
    ("other", r"dni|dif|dhi|gti|pvout|opta|fdir|sid|sisc|ssrdc?|ssrc?|strd|tisr|direct|diffuse|beam|tilted"),
    ("other", r"net|toa|top|thermal|long ?wave|upward|upwelling|uv|photosynthetic\w*|sunshine"),
    ("other", r"[lmh]cc|[lmh]cdc|(low|medium|middle|high) cloud|cloud (base|liquid|ice|optical)"),
    ("other", r"temperature|t2m|tavg|tmin|tmax|prec|precipitation|vapr|wind|bio|albedo|^temp(?= \w{3,4}$)"),
    # What comes with the heights in a tile of ASTER, ALOS or Copernicus, and what a GIS derives from them.
    ("other", r"(num|msk|stk|edm|flm|hem|wbm|swb|att|ql)(?= \w{3,4}$)|hillshade|slope|aspect"),
    ("cloud", r"tcc|tcdc|clt|cld|cfc|cldtot|clouds?|cloudiness|cloudcover"),
    ("radiation", r"solar|radiation|irradiance|irradiation|insolation|short ?wave"),
    ("elevation", r"dem|dsm|dtm|ele|elev|elevation|altitude|orog|orography|geopotential|srtm\w*|hgt"),
)


def quantity_of(names: Iterable[str]) -> Quantity | None:
    """By the first name that tells anything."""
    for name in names:
        # Folders named after the Global Solar Atlas hold its other layers too.
        text = re.sub(r"global ?solar ?atlas", "", words(name)).strip()
        for quantity, pattern in _WORDS:
            if re.search(rf"\b({pattern})\d*\b", text):
                return quantity
    return None


def words(name: str) -> str:
    return re.sub(r"[\W_]+", " ", name.lower()).strip()


def publishers_unit(file: str, folders: str) -> str:
    """WorldClim and the Global Solar Atlas state no unit inside their files, and only their names tell it."""
    if re.match(r"wc2\.\d_.*_srad_\d\d", file.lower()):
        return "kJ m-2 day-1"
    if re.match(r"ghi(_\d\d)?\.\w+$", file.lower()):
        said = re.findall(r"(avgdailytotals|dailysum)|yearlymonthlytotals|yearlysum", folders.lower())
        if said:
            return f"kWh/m2/{'day' if said[-1] else 'month' if '_' in file else 'year'}"
    return ""
