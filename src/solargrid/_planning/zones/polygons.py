"""Which polygons are ranked, and under what names: the user's, or the provinces that an atlas maps."""

from __future__ import annotations

import re
from collections.abc import Hashable

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from solargrid._errors import InputError
from solargrid._planning.land.areas import polygon_areas
from solargrid._regions.region import Region
from solargrid._types import Polygons

# Headers such as NAME_1, shapeName, ADM2_EN, governorate and their Arabic and Persian counterparts.
_NAME = re.compile(r"name|^nom|^adm\d_[a-z]{2}$|label|title|provin|gover|district|اسم|نام|استان|محافظ", re.I)


def user_zones(source: Polygons, name_column: str | None) -> gpd.GeoDataFrame:
    from solargrid._io.vectors.polygons import read_polygons

    polygons = read_polygons(source).reset_index(drop=True)
    attributes = pd.DataFrame(polygons.drop(columns=polygons.geometry.name))
    column = _name_column(attributes) if name_column is None else _asked_column(attributes, name_column)
    given = [None] * len(polygons) if column is None else attributes[column]
    names = [_text(name) or f"Zone {number}" for number, name in enumerate(given, start=1)]
    return gpd.GeoDataFrame({"name": names}, geometry=polygons.geometry.to_numpy(), crs=4326)


def _asked_column(attributes: pd.DataFrame, wanted: str) -> str:
    matches = [column for column in attributes if str(column).lower() == wanted.lower()]
    if not matches:
        found = ", ".join(map(str, attributes)) or "none"
        raise InputError(f"The zones have no column {wanted!r}. Give --name-column one of theirs: {found}.")
    return wanted if wanted in matches else matches[0]


def _name_column(attributes: pd.DataFrame) -> Hashable | None:
    """Of the likely columns, the one that best tells zones apart: districts, not their country."""
    headers = {column: str(column).lower() for column in attributes if attributes[column].notna().any()}
    text = [column for column in headers if pd.api.types.infer_dtype(attributes[column]) == "string"]
    for candidates in (
        [column for column in headers if headers[column] == "name"],
        [column for column in text if _NAME.search(headers[column])],
        text,
        [column for column in headers if re.search(r"id$|code|zone", headers[column])],
    ):
        if candidates:
            return max(candidates, key=lambda column: attributes[column].nunique())
    return None


def _text(name: object) -> str:
    if pd.isna(name):
        return ""
    return str(int(name) if isinstance(name, float) and name.is_integer() else name).strip()


def provinces_of(region: Region) -> gpd.GeoDataFrame:
    from solargrid._regions.borders import provinces

    found = provinces(region.geometry).reset_index(drop=True)
    if found.empty:
        raise InputError("No bundled province lies in this atlas. Give your own polygons with --zones.")
    return found[["name", "country", "geometry"]]


def worth_ranking(provinces: gpd.GeoDataFrame, mapped: np.ndarray, region: Region) -> np.ndarray:
    """False for provinces that the atlas only grazes, as its border cells do those of a neighbour.

    A province counts if half of it is mapped, and half of what the region holds of its country; or a tenth,
    if its country makes up a tenth of the atlas; or any part, if it makes up a tenth of the atlas itself.
    """
    shapes = provinces.geometry.to_numpy()
    turns = [
        shapely.transform(region.geometry, lambda p, t=turn: p + np.array([t, 0])) for turn in (-360, 0, 360)
    ]
    in_region = np.sum([_overlap(shapes, outline) for outline in turns], axis=0)
    inside = np.minimum(mapped, in_region)

    def by_country(amounts: np.ndarray) -> np.ndarray:
        return pd.Series(amounts).groupby(provinces["country"].to_numpy()).transform("sum").to_numpy()

    of_province, of_atlas = inside / polygon_areas(shapes), inside / max(inside.sum(), 1e-12)
    # Where the region is only the atlas's frame, border cells can cover most of a small district abroad.
    meant = by_country(inside) >= 0.5 * by_country(in_region)
    major = by_country(of_atlas) >= 0.1
    return ((of_province >= 0.5) & meant) | ((of_province >= 0.1) & major) | (of_atlas >= 0.1)


def _overlap(shapes: np.ndarray, outline: shapely.Geometry) -> np.ndarray:
    shapely.prepare(outline)
    parts = np.where(shapely.intersects(outline, shapes), shapes, shapely.Polygon())
    cut = ~shapely.covers(outline, parts)
    parts[cut] = shapely.intersection(parts[cut], outline)
    return polygon_areas(parts)
