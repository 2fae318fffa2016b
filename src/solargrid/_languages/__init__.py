"""The languages of reports and pictures. Each is one gettext catalogue in ``catalogues/``."""

from solargrid._languages.language import ENGLISH, Language, language_named

__all__ = ["ENGLISH", "Language", "language_named"]
