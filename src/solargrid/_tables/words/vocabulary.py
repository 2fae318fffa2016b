"""The words that headers are made of, in six languages, and the idea that each stands for."""

import re
from functools import lru_cache

from solargrid._tables.words.text import fold

# Ideas, then the words for them. Words under "" add nothing to a header's meaning.
_WORDS = {
    "": "mean average avg ave of the in at per from above and air amount cover coverage duration bright "
    "level geographic decimal dec wgs84 equiv surface dry bulb drybulb point actual long_term "
    "climate weather barometric dd energy intensity incoming downward downwelling فترة خطوط "
    "متوسط معدل في عن من فوق لكل خط دائرة هواء كمية غطاء مستوى سطح مدة فعلي فعلية شدة نقطة "
    "میانگین از بر در به هوا هوای میزان مقدار پوشش واقعی تراز جغرافیایی جغرافیائی مدت",
    # Relative sunshine is no duration, and the radiation of the atmosphere or the sky is not the sun's.
    "relative": "relative rel نسبة نسبية نسبی",
    "atmospheric": "atmospheric atm جوي",
    "sky": "sky آسمان",
    "derived": "estimated estimate calculated computed modelled modeled predicted simulated possible "
    "potential theoretical extraterrestrial clear clearsky "
    "deviation anomaly محسوب مقدر نظري نظرية برآورد محاسبه",
    "other": "rain rainfall precipitation precip evaporation evapotranspiration snow snowfall vapour vapor "
    "أمطار مطر هطول تبخر بارش بارندگی تبخیر",
    "satellite": "satellite satelite ماهواره",
    "reanalysis": "reanalysis reanalyse reanalisis era5 merra merra2",
    "mm": "mm ملم مم میلیمتر",
    "season": "season quarter week dekad فصل موسم أسبوع هفته",
    # Places
    "station": "station stations stn sta site location place city town "
    "محطة محطات موقع مدينة ایستگاه شهرستان محل مکان",
    "id": "id code no number num nr identifier عدد تعداد رقم رمز كود کد شماره شناسه",
    "station id": "wmo stid staid usaf",
    "name": "name nom اسم نام",
    "lat": "lat latitude lattitude عرض",
    "lon": "lon long lng longitude longtitude طول",
    "x": "x easting",
    "y": "y northing",
    "elevation": "elevation elev altitude alt height ارتفاع منسوب بلندی",
    "zone": "zone نطاق پهنه اقلیم",
    "north": "n north شمال شمالا شمالی",
    "south": "south جنوب جنوبا جنوبی",
    "east": "e east شرق شرقا شرقی",
    "west": "west غرب غربا غربی",
    # Time
    "year": "year years yr yyyy année سنوات سنة عام سال",
    "month": "month months mon mo mois أشهر شهور شهر ماه",
    "day": "day d dy jour يوم روز",
    "doy": "doy",
    "daily": "daily يومي يومية روزانه",
    "monthly": "monthly شهري شهرية ماهانه ماهیانه",
    "annual": "annual yearly سنوي سنوية سالانه سالیانه",
    "hourly": "hourly ساعتی",
    "date": "date datum yyyymmdd yyyymm تاريخ",
    "time": "time datetime timestamp stamp وقت زمن توقيت زمان",
    "hour": "hour hours h hr hrs hh hhmm ساعة ساعات ساعت",
    "minute": "minute minutes mins دقيقة دقائق",
    "s": "s sec second seconds ثانية",
    "utc": "utc gmt",
    "local": "local lst standard محلي",
    "offset": "offset",
    "start": "start starting begin beginning",
    "end": "end ending",
    "interval": "interval period obs observation mess",
    "gregorian": "gregorian ميلادي",
    "hijri": "hijri jalali shamsi هجري خورشیدی جلالی",
    "dmy": "dmy",
    "mdy": "mdy",
    "ymd": "ymd",
    # What is measured
    "radiation": "radiation rad shortwave irradiance irradiation إشعاع تابش تشعشع",
    "radiation insolation": "insolation",
    "global": "global glob",
    "global radiation": "ghi gsr rs srad rsds",
    "diffuse": "diffuse diffused dhi dif منتشر مشتت پراکنده پخشی",
    "direct": "direct beam مباشر مستقیم",
    "normal": "normal عمودي",
    "direct normal": "dni",
    "horizontal": "horizontal أفقي",
    "solar": "solar شمسي شمسية",
    "sun": "sun شمس خورشید",
    "sunshine": "sunshine ssd tsun sund سطوع آفتابی آفتاب",
    "cloud": "cloud clouds cloudiness nebulosity cld clt tcc غيوم غيم سحب سحاب تغيم ابر ابرناکی",
    "temp": "temp temperature tmean tavg tave tair t2m حرارة دما دمای حرارت",
    "t": "t",
    "temp max": "tmax",
    "temp min": "tmin",
    "max": "max maximum عظمى قصوى بیشینه حداکثر",
    "min": "min minimum صغرى دنيا کمینه حداقل",
    "dew": "dew dewpoint tdew ندى شبنم",
    "humidity": "humidity rh hum rh2m رطوبة رطوبت نم",
    "pressure": "pressure pres press qfe ضغط فشار",
    "pressure sea": "mslp slp qff",
    "sea": "sea msl asl amsl بحر دریا",
    "m sea": "masl",
    "wind": "wind رياح ريح باد",
    "speed": "speed velocity سرعة سرعت",
    "direction": "direction dir اتجاه جهت سمت",
    "total": "total totals sum كلي كلية إجمالي مجموع کل جمع",
    "measured": "measured observed مقاس",
    "source": "source",
    "element": "element elem parameter variable عنصر متغير پارامتر",
    "unit": "unit units وحدة واحد",
    "value": "value values قيمة",
    # Units
    "kwh": "kwh",
    "wh": "wh",
    "kw": "kw kilowatt كيلوواط كيلووات",
    "w": "w watt watts واط وات",
    "mj": "mj megajoule megajoules ميجاجول ميغاجول مگاژول",
    "kj": "kj",
    "j": "j joule joules جول ژول",
    "cal": "cal calories سعر سعرة کالری",
    "cal cm2": "langley langleys ly",
    "m2": "m2 sqm م2 مترمربع",
    "cm2": "cm2 سم2",
    "w m2": "wm2",
    "m": "m metre metres meter meters م متر",
    "km": "km كم کیلومتر",
    "ft": "ft feet قدم فوت",
    "deg": "° deg degree degrees درجة درجات",
    "dms": "dms",
    "ddmm": "ddmm ddmmss dddmm dddmmss",
    "c": "c degc oc celsius centigrade مئوية مئوي سلسیوس سانتیگراد",
    "f": "f degf fahrenheit فهرنهايت فارنهایت",
    "k": "k kelvin كلفن کلوین",
    "pct": "% pct percent percentage بالمئة درصد",
    "okta": "okta oktas octa octas eighths أوكتاس أوكتا أثمان ثمن اکتا هشتم",
    "tenths": "tenths tenth أعشار عشر دهم",
    "fraction": "fraction frac",
    "hpa": "hpa mb mbar millibar millibars هكتوباسكال مليبار هکتوپاسکال میلیبار",
    "kpa": "kpa",
    "pa": "pa",
    "mmhg": "mmhg",
    "inhg": "inhg",
    "m s": "ms mps",
    "km hour": "kmh kph",
    "knots": "knots knot kt kts kn عقدة نات",
    "mph": "mph",
    "mast": "mast",
}
# The same for French, Spanish and Portuguese. Accents are dropped before words are looked up.
_ROMANCE_WORDS = {
    "": "de du des la le les el del da do das dos en au par por em sur sobre moyen moyenne moy media medio "
    "promedio duree duracion duracao aire ar niveau nivel point punto ponto couverture cobertura bulbo seco "
    "energie energia quantite cantidad superficie compensada effective efectiva",
    "relative": "relativa",
    "atmospheric": "atmospherique atmosferica",
    "derived": "estime estimee estimada estimado calcule calculee calculada calculado modelise simulada "
    "theorique teorica astronomique astronomica extraterrestre potentielle potencial clair despejado",
    "other": "pluie pluies precipitations lluvia precipitacion chuva precipitacao evaporacion evaporacao "
    "evapotranspiracion evapotranspiracao neige nieve vapeur",
    "season": "saison trimestre semaine semana",
    "station": "poste ville lieu estacion ciudad localidad estacao cidade",
    "id": "codigo numero indicativo identifiant",
    "name": "nombre nome",
    "lat": "latitud",
    "lon": "longitud",
    "elevation": "alti altitud elevacion elevacao altura",
    "zone": "zona",
    "north": "nord norte",
    "south": "sud sul",
    "east": "este leste",
    "west": "ouest oeste",
    "year": "an annees ano anos anio",
    "month": "mes meses",
    "day": "dia",
    "daily": "journalier journaliere quotidien quotidienne diario diaria",
    "monthly": "mensuel mensuelle mensual mensal",
    "annual": "annuel annuelle anual",
    "hourly": "horaire horario horaria",
    "date": "fecha aaaammjj aaaamm",
    "time": "horodatage",
    "hour": "heure heures hora horas",
    "minute": "minuto minutos",
    "utc": "tu",
    "local": "locale",
    "start": "debut inicio",
    "end": "fin fim",
    "radiation": "rayonnement eclairement radiacion irradiacion irradiancia radiacao irradiacao",
    "radiation insolation": "insolacion insolacao",
    "global": "globale",
    "diffuse": "diffus difusa",
    "direct": "directe directa direta",
    "normal": "normale",
    "horizontal": "horizontale",
    "solar": "solaire",
    "sun": "soleil sol",
    "sunshine": "ensoleillement heliofania heliophanie brillo brilho",
    "cloud": "nebulosite nuages nuageuse nubosidad nubes nebulosidade nuvens",
    "temp": "temperatura tmoy tmed",
    "max": "maximale maxi maxima maximo",
    "min": "minimale mini minima minimo",
    "dew": "rosee rocio orvalho",
    "humidity": "humidite humedad umidade humidade",
    "pressure": "pression presion pressao",
    "sea": "mer mar",
    "m sea": "msnm",
    "wind": "vent viento vento",
    "speed": "vitesse velocidad velocidade",
    "direction": "direccion direcao",
    "total": "totale cumul somme suma soma",
    "measured": "mesure mesuree medida medido observada",
    "element": "parametre parametro elemento variavel",
    "unit": "unite unidad unidade",
    "value": "valeur valor",
    "m": "metros",
    "deg": "degres grados graus",
    "okta": "octavos oitavos huitiemes",
    "tenths": "dixiemes decimas decimos",
}
_IDEAS = {
    fold(word): frozenset(ideas.split())
    for table in (_ROMANCE_WORDS, _WORDS)
    for ideas, words in table.items()
    for word in words.split()
}
_ONLY_ROMANCE = set(" ".join(_ROMANCE_WORDS.values()).split()) - set(" ".join(_WORDS.values()).split())

ZONE_NAME = r"\b(?:africa|america|asia|atlantic|australia|europe|indian|pacific|etc|us)/[\w/+-]+"
# Spellings that span several words, tried in this order on folded text.
_PHRASES = [
    (re.compile(pattern), f" {word} ")
    for pattern, word in [
        (r"\b[dl]'|\ball[ -]sky\b|\ba(?= (la|l'|\d+ ?m\b))|\bao\b", ""),
        (r"(?:(?<=[m/]2)|(?<=\bh)) ?[/.] ?j\b", "day"),  # jour, and not joule
        (r"\bjj\W?mm\W?aa(aa)?\b|\bdd\W?mm\W?aa(aa)?\b", "dmy"),
        (r"\b\d{4} ?- ?\d{4}\b|\blong[ -]term\b", ""),
        (r"\bd?dd\.mm(ss)?\b(?!\.)", "ddmm"),
        (r"\('\)", "minute"),
        (r"\((\"|'')\)", "second"),
        (r"\bsun shine\b", "sunshine"),
        (r"\br\. ?h\b", "rh"),
        (r"\bt[ .-]max\b", "tmax"),
        (r"\bt[ .-]min\b", "tmin"),
        (r"° ?م\b|\bم ?°", "c"),
        (r"\ba\.s\.l\b", "asl"),
        (r"\bdd?\W?mm?\W?yy(yy)?\b", "dmy"),
        (r"\bmm?\W?dd?\W?yy(yy)?\b", "mdy"),
        (r"\byy(yy)?\Wmm(\Wdd)?\b", "ymd"),
        (r"\bhh:mm(:ss)?\b", "hour"),
        (r"\bday of (the )?year\b", "doy"),
        (r"\b0 ?- ?8\b|(\b1)?/8\b", "okta"),
        (r"\b0 ?- ?100\b", "pct"),
        (r"\b0 ?- ?10\b|(\b1)?/10\b|\b0[.,]1(?!\d)", "tenths"),
        (r"\b0 ?- ?1\b", "fraction"),
        (r"cm ?(\^|\*\*)?-?2\b|سانتي ?متر ?مربع", "cm2"),
        (r"(?<!c)m ?(\^|\*\*)?-?2\b|\bsq\.? ?m\b|\bsquare met(er|re)\b|متر (ال)?مربع", "m2"),
        (r"(?<=[a-z])(\^|\*\*)?-1\b", ""),
        (r"\bkw[ .·-]?(h|hr|hours?)\b|(كيلو ?وا[طت]|ك\. ?و)[ .]*(ساع[هت]|س\b)", "kwh"),
        (r"\b(w|watt)[ .·-]?(h|hr|hours?)\b|وا[طت][ .]*ساع[هت]", "wh"),
        (r"(ميجا|ميغا|مگا) (جول|ژول)", "mj"),
        (r"سانتي گراد", "c"),
        (r"ميلي بار|هكتو [پب]اسكال", "hpa"),
        (r"\b\d{1,2} ?m\b", "mast"),
    ]
]


def _lookup(word: str) -> frozenset[str] | None:
    # Arabic joins "the", "by the" and "for the" to the next word.
    for form in (word, re.sub("^(بال|ال|لل)", "", word)):
        if form in _IDEAS:
            return _IDEAS[form]
    for cut in range(3, min(len(word) - 1, 12)):  # WindSpeed, stationid
        head, tail = word[:cut], word[cut:]
        joinable = head in _IDEAS and (len(tail) > 2 or tail == "id") and word != "sunday"
        if joinable and (rest := _lookup(tail)) is not None:
            return _IDEAS[head] | rest
    return None


@lru_cache(maxsize=4096)
def ideas(text: str) -> frozenset[str]:
    """The ideas in a header. A word that is not in the vocabulary gives "?".

    >>> sorted(ideas("Mean global radiation (MJ m⁻² d⁻¹)"))
    ['day', 'global', 'm2', 'mj', 'radiation']
    """
    text = re.sub(ZONE_NAME, "local", fold(text[:200])).replace("_", " ")
    for pattern, word in _PHRASES:
        text = pattern.sub(word, text)
    found: set[str] = set()
    for word in re.findall(r"[^\W_]+|[%°]", text):
        known = _lookup(word)
        found |= {"?"} if known is None else known
    return frozenset(found)


def is_romance(text: str) -> bool:
    return not _ONLY_ROMANCE.isdisjoint(re.findall(r"[a-z]+", fold(text)))
