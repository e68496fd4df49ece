"""KML, KMZ and zipped file geodatabases."""

import geopandas as gpd
import pandas as pd
import pytest

from schemas.errors import InputError
from tests.files import PLACES, places, zipped

AREA = "<Polygon><outerBoundaryIs><LinearRing><coordinates>{}</coordinates></LinearRing></outerBoundaryIs></Polygon>"


def kml(body, root='<kml xmlns="http://www.opengis.net/kml/2.2">'):
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{root}<Document><name>Bins</name>{body}</Document></kml>'


def mark(name, lon, lat, extra=""):
    return f"<Placemark><name>{name}</name>{extra}<Point><coordinates>{lon},{lat},0</coordinates></Point></Placemark>"


def marks(fields):
    return "".join(mark("A bin", lon, lat, fields.format(site, district)) for site, district, lon, lat in PLACES)


def folder(name, body):
    return f"<Folder><name>{name}</name>{body}</Folder>"


def layer(crs=4326):
    frame = pd.DataFrame(PLACES, columns=["site_id", "district", "a", "b"])
    return gpd.GeoDataFrame(frame.iloc[:, :2], geometry=gpd.points_from_xy(frame.a, frame.b), crs=4326).to_crs(crs)


DATA = marks(
    '<ExtendedData><Data name="site_id"><value>{}</value></Data>'
    '<Data name="district"><value>{}</value></Data></ExtendedData>'
)
BALLOONS = marks(
    "<description><![CDATA[<table><tr><td>SITE_ID</td><td>{}</td></tr>\n"
    '<tr bgcolor="#D4E4F3">\n<td>District</td>\n<td>{}</td></tr></table>]]></description>'
)
SAME = {
    "fields": kml(DATA),
    "fields in a balloon": kml(BALLOONS, '<kml xsi:schemaLocation="a b">'),
    "spaces in coordinates": kml(DATA.replace(",", " ,\n ")),
    "an old encoding": kml(DATA).replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "utf-16": kml(DATA).replace("UTF-8", "UTF-16").encode("utf-16"),
    "beside an outline": kml(f"{DATA}<Placemark>{AREA.format('4,52 5,52 5,53')}</Placemark>"),
    "kmz": zipped({"doc.kml": kml(DATA), "images/icon.png": b"\x89PNG"}),
    "kmz in a zip": zipped({"bins.kmz": zipped({"doc.kml": kml(DATA)})}),
}


@pytest.mark.parametrize("form", SAME)
def test_kml_reads_alike(city, form):
    assert places(city.sites(SAME[form], "s.kml")) == PLACES


def test_kml_as_a_gis_writes_it(city):
    layer().to_file(city.folder / "s.kml", driver="KML")
    assert places(city.sites(None, "s.kml")) == PLACES


def test_names_are_the_ids_only_where_they_differ(city):
    sites = city.sites(kml(mark("Mill &amp; Co", 4.85, 52.37) + mark("Quay", 4.86, 52.38)), "s.kml").sites
    assert list(sites["site_id"]) == list(sites["name"]) == ["Mill & Co", "Quay"]
    sites = city.sites(kml(mark("Glass", 4.85, 52.37) + mark("Glass", 4.86, 52.38)), "s.kml").sites
    assert (sites["site_id"].nunique(), list(sites["name"])) == (2, ["Glass", "Glass"])


def test_folders_are_one_list_unless_the_config_names_one(city):
    content = kml(folder("Glass", mark("a", 4.85, 52.37)) + folder("Paper", mark("b", 4.86, 52.38)))
    inputs = city.sites(content, "s.kml")
    assert (len(inputs.sites), 'layer = "Glass"' in " ".join(inputs.warnings)) == (2, True)
    assert list(city.sites(None, "s.kml", layer="Glass").sites["site_id"]) == ["a"]
    assert list(city.sites(None, "s.kml", columns={"district": "folder"}).sites["district"]) == ["Glass", "Paper"]


def test_one_map_gives_both_sites_and_districts(city):
    west = f"<Placemark><name>West</name>{AREA.format('4.8,52.3 4.9,52.3 4.9,52.4 4.8,52.4')}</Placemark>"
    inputs = city.sites(kml(west + mark("a", 4.85, 52.37)), "s.kml", districts="s.kml")
    assert places(inputs) == [("a", "West", 4.85, 52.37)]


def test_decimal_commas_in_a_placemark_give_no_other_place(city):
    inputs = city.sites(kml(DATA + mark("x", "4,85", "52,37")).replace("<name>x</name>", ""), "s.kml")
    assert (places(inputs), len(inputs.rejects)) == (PLACES, 1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (kml("<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>"), "only links to other files"),
        (kml(""), "no placemarks"),
        (kml(DATA)[:-30], "not valid KML"),
        ('<!DOCTYPE kml [<!ENTITY a "aaaa">]><kml>&a;</kml>', "XML entities"),
    ],
    ids=["link", "empty", "cut off", "entity"],
)
def test_kml_without_sites_is_refused_with_its_cause(city, content, message):
    with pytest.raises(InputError, match=message):
        city.sites(content, "s.kml")


@pytest.mark.parametrize("inside", ["city.gdb/", "export\\city.gdb\\", ""])
def test_a_zipped_geodatabase_brings_its_crs_and_its_layers(city, inside):
    database = city.folder / "city.gdb"
    layer(28992).to_file(database, driver="OpenFileGDB", layer="bins")
    layer(28992)[:1].to_file(database, driver="OpenFileGDB", layer="old_bins")
    content = zipped({inside + file.name: file.read_bytes() for file in database.iterdir()})
    with pytest.raises(InputError, match='layer = "bins"'):
        city.sites(content, "s.zip")
    assert places(city.sites(None, "s.zip", layer="bins")) == PLACES
    with pytest.raises(InputError, match="zip the geodatabase"):
        city.sites(None, "city.gdb")
