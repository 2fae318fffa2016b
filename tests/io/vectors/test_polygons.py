"""Regions from vector files and geometries."""

import shutil
from pathlib import Path

import geopandas as gpd
import pytest
import shapely

from solargrid import InputError, SolargridWarning
from solargrid._io.vectors.polygons import read_polygons
from solargrid._regions.region import resolve_region

GADM = Path(__file__).parents[2] / "inputs" / "grids" / "gadm41_XXX.gpkg"
AREA = shapely.segmentize(shapely.box(44, 14, 46, 16) - shapely.box(44.5, 14.5, 45, 15), 0.02)


def layer(*shapes, crs=4326):
    return gpd.GeoDataFrame({"name": ["صنعاء"] * len(shapes)}, geometry=list(shapes), crs=crs)


@pytest.mark.parametrize(
    ("suffix", "crs"),
    [(".gpkg", 32638), (".shp", 3857), (".geojson", 4326), (".kml", 4326), (".fgb", 4230)],
)
def test_files_in_any_crs(tmp_path, suffix, crs):
    path = tmp_path / f"حوض basin{suffix}"
    layer(AREA).to_crs(crs).to_file(path)
    for spec in (path, str(path)):
        region = resolve_region(spec)
        assert (region.name, region.path) == ("حوض basin", path)
        assert (region.geometry ^ AREA).area < 1e-4
    assert "صنعاء" in read_polygons(path).iloc[0].tolist()


def test_a_zipped_shapefile(tmp_path):
    (tmp_path / "parts").mkdir()
    layer(AREA).to_file(tmp_path / "parts" / "area.shp")
    assert resolve_region(shutil.make_archive(tmp_path / "area", "zip", tmp_path / "parts")).geometry.equals(
        AREA
    )


@pytest.mark.parametrize(
    "spec",
    [AREA, shapely.force_3d(AREA), layer(AREA), layer(AREA).geometry, layer(AREA).__geo_interface__, [AREA]],
)
def test_objects(spec):
    assert resolve_region(spec).geometry.equals(AREA)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("name", ["bare.shp", "bare.gpkg"])
def test_a_missing_crs_is_refused_by_name(tmp_path, name):
    layer(AREA, crs=None).to_file(tmp_path / name)
    with pytest.raises(InputError, match=f"{name} has no coordinate reference system"):
        resolve_region(tmp_path / name)


def test_metres_labelled_as_degrees():
    with pytest.raises(InputError, match="If they are metres"):
        resolve_region(shapely.box(4e5, 16e5, 5e5, 17e5))


def test_invalid_polygons_are_repaired_without_losing_area():
    bow_tie = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])
    overlapping = shapely.MultiPolygon([shapely.box(5, 0, 7, 1), shapely.box(6, 0, 8, 1)])
    with pytest.warns(SolargridWarning, match="2 of 2 polygons were invalid"):
        repaired = read_polygons(layer(bow_tie, overlapping)).geometry.to_numpy()
    assert shapely.is_valid(repaired).all() and shapely.area(repaired).tolist() == [2, 3]


def test_other_features_are_left_out():
    with pytest.warns(SolargridWarning, match="2 of 3 features"):
        assert len(read_polygons(layer(None, AREA, shapely.Point(0, 0)))) == 1


def test_projected_polygons_across_180_and_round_a_pole():
    fiji = shapely.segmentize(shapely.box(177, -19, 182, -16), 0.1)
    assert resolve_region(layer(fiji).to_crs(3832)).geometry.area == pytest.approx(15)
    assert resolve_region(layer(fiji).to_crs(3832)).bounds == pytest.approx(fiji.bounds)
    cap = resolve_region(layer(shapely.Point(0, 0).buffer(1e6), crs=3031))
    assert cap.bounds == pytest.approx((-180, -90, 180, -80.8), abs=0.05)
    assert cap.geometry.area == pytest.approx(360 * 9.2, rel=0.01)


def test_unusable_files_are_named(tmp_path):
    layer(shapely.Point(0, 0)).to_file(tmp_path / "points.gpkg")
    for name in ("governorates", "districts"):
        layer(AREA).to_file(tmp_path / "two.gpkg", layer=name)
    (tmp_path / "broken.geojson").write_text('{"type": "Feat')
    (tmp_path / "table.csv").write_text("a,b\n1,2\n")
    for name, cause in {
        "points.gpkg": "holds no polygons",
        "two.gpkg": "has several layers: governorates, districts",
        "broken.geojson": "cannot be read",
        "table.csv": "is not a known kind",
        "absent.shp": "does not exist",
    }.items():
        with pytest.raises(InputError, match=f"{name} {cause}"):
            resolve_region(str(tmp_path / name))


@pytest.mark.parametrize(
    "address", ["https://example.invalid/a", "s3://a/b.gpkg", "/vsicurl/example.invalid/a"]
)
def test_addresses_never_reach_the_reader(address, monkeypatch):
    monkeypatch.delattr("pyogrio.list_layers")
    monkeypatch.delattr("pyogrio.read_dataframe")
    with pytest.raises(InputError, match="works offline"):
        resolve_region(address)


def test_a_shapefile_zipped_with_its_folder(tmp_path):
    (tmp_path / "parts").mkdir()
    layer(AREA).to_file(tmp_path / "parts" / "area.shp")
    assert resolve_region(shutil.make_archive(tmp_path / "a b", "zip", tmp_path, "parts")).geometry.equals(
        AREA
    )


@pytest.mark.parametrize(
    ("name", "encoding"), [("أمانة العاصمة", "cp1256"), ("چهارمحال", "utf-8"), ("Béni Abbès", "latin1")]
)
def test_names_in_a_shapefile_without_its_encoding(tmp_path, recwarn, name, encoding):
    frame = gpd.GeoDataFrame({name[:4]: [name, None]}, geometry=[AREA, AREA], crs=4326)
    frame.to_file(tmp_path / "area.shp", encoding=encoding)
    (tmp_path / "area.cpg").unlink()
    assert read_polygons(tmp_path / "area.shp")[name[:4]].dropna().tolist() == [name]
    assert any("cp1256" in str(warning.message) for warning in recwarn) == (encoding == "cp1256")


def test_a_layer_is_named_after_a_colon():
    layers = {name: gpd.read_file(GADM, layer=name) for name in ("ADM_ADM_0", "ADM_ADM_1")}
    with pytest.raises(InputError, match="several layers: ADM_ADM_0, ADM_ADM_1") as refusal:
        resolve_region(str(GADM))
    hint = str(refusal.value).rpartition("as in ")[2]
    for source in (hint, Path(hint), f"{GADM}:adm_adm_1"):
        assert len(read_polygons(source)) == len(layers["ADM_ADM_1"]) > 1
    region = resolve_region(f"{GADM}:ADM_ADM_0")
    assert region.geometry.equals(layers["ADM_ADM_0"].union_all()) and region.path == GADM
    with pytest.raises(InputError, match="no layer of polygons called 'ADM_2', only: ADM_ADM_0"):
        read_polygons(f"{GADM}:ADM_2")


@pytest.mark.parametrize("names", [("a.shp", "b.shp"), ("0/a.shp", "1/a.shp"), ("x/a.gpkg", "x/b.geojson")])
def test_a_layer_of_a_zip(tmp_path, names):
    for count, name in enumerate(names, start=1):
        (path := tmp_path / "all" / name).parent.mkdir(parents=True, exist_ok=True)
        gpd.GeoDataFrame(geometry=[AREA] * count, crs=4326).to_file(path)
    with pytest.raises(InputError, match="several layers") as refusal:
        read_polygons(shutil.make_archive(tmp_path / "all", "zip", tmp_path / "all"))
    assert len(read_polygons(str(refusal.value).rpartition("as in ")[2])) == 2


def test_a_zip_is_limited_by_its_unpacked_size(tmp_path, monkeypatch):
    monkeypatch.setattr("solargrid._io.vectors.shapefiles._MOST_UNPACKED", 50_000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_polygons(shutil.make_archive(tmp_path / "gadm", "zip", GADM.parent, GADM.name))
