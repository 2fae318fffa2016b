"""Place names reduced to keys, so that different spellings of one name compare equal.

The bundled borders are indexed by ``key``: rebuild them after changing it.
"""

import re
import unicodedata

# Letters that Unicode does not decompose, and those that Arabic and Persian keyboards type differently.
_LETTERS = str.maketrans(
    {"ı": "i", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "ħ": "h", "ə": "a"}
    | {"ي": "ی", "ى": "ی", "ك": "ک", "ة": "ه", "ە": "ه", "&": " and "}
    | dict.fromkeys("ءـ'`‘’ʻʼʿʾ", "")
)
_FILLERS = re.compile(
    r"the|of|and|va|province|governorate|muhafazat|ostan|state|region|district|prefecture|county|oblast"
    r"|محافظه|استان|ولایه|ولایت|منطقه|شعبیه|و"
)
_ARTICLES = re.compile(r"[ae]l|a[dnrstz]|a[dst]h")
_SOUNDS = [
    (re.compile(pattern), sound)
    for pattern, sound in (
        ("ou|oo|aw|au|ow|o", "u"),
        ("ee|ey|ei|ay|ai|e|y", "i"),
        ("dh", "d"),
        ("q|gh", "k"),
        ("dj", "j"),
        (r"(.)\1+", r"\1"),
        ("(?<=[ai])h$", ""),
    )
]


def key(name: str) -> str:
    """Without case, accents, punctuation, articles and words such as "province".

    >>> key("Al-Bayḍā’ Governorate"), key("SANA'A")
    ('bayda', 'sanaa')
    """
    letters = unicodedata.normalize("NFKD", name.replace("´", "").casefold()).translate(_LETTERS)
    plain = "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf"))
    words = re.findall(r"[^\W_]+", plain)
    words = [word for word in words if not _FILLERS.fullmatch(word)] or words
    words = [word for word in words[:-1] if not _ARTICLES.fullmatch(word)] + words[-1:]
    return "".join(word.removeprefix("ال") for word in words).replace("saint", "st")


def sound(name_key: str) -> str:
    """A key without the choices that transliterations of Arabic and Persian make differently.

    >>> sound("hadhramout") == sound("hadramawt")
    True
    """
    for pattern, replacement in _SOUNDS:
        name_key = pattern.sub(replacement, name_key)
    return name_key
