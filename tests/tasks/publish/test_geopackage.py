import shutil
import sqlite3
import subprocess
from contextlib import closing
from xml.etree import ElementTree

import geopandas as gpd
import pandas as pd
import pytest

from tasks.model.plan import Plan
from tasks.publish import is_published, publish_day
from tests.builders import DAY
from tests.tasks.publish.town import YARD, days_later, publish, town_config, town_day

SYSTEM_PYTHON = "/usr/bin/python3"
OPEN_IN_QGIS = """
import os, sys
os.environ["QT_QPA_PLATFORM"] = "offscreen"
from qgis.core import QgsApplication, QgsExpressionContextUtils, QgsRenderContext, QgsVectorLayer
application = QgsApplication([], False, sys.argv[2])
application.initQgis()
for name in ("trips", "stops"):
    layer, context = QgsVectorLayer(f"{sys.argv[1]}|layername={name}"), QgsRenderContext()
    renderer = layer.renderer().clone()
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        print(feature["plan_key"], feature["vehicle_id"], renderer.symbolForFeature(feature, context).color().name())
    renderer.stopRender(context)
sys.stdout.flush()
os._exit(0)
"""


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    folder = tmp_path_factory.mktemp("output")
    config = town_config(folder)
    publish(config, "first", {"01": (1.0, 2.0, 3.0), "<'Süd' & \"Ost\">": (4.0,)})
    day = town_day(config, date=days_later(1))
    publish_day(config, day, [Plan.failed(job, "no solver") for job in day.jobs], "failed")
    return folder


def system_python(module, *arguments):
    if not shutil.which(SYSTEM_PYTHON) or subprocess.run([SYSTEM_PYTHON, "-Ic", f"import {module}"]).returncode:
        pytest.skip(f"the system's Python has no {module}")
    return subprocess.run([SYSTEM_PYTHON, "-I", *map(str, arguments)], capture_output=True, encoding="utf-8")


def test_the_file_is_closed_and_needs_nothing_beside_it(output):
    file = output / f"gpkg/{DAY}.gpkg"
    assert gpd.list_layers(file)["name"].tolist() == ["trips", "stops", "layer_styles"]
    assert len(gpd.read_file(file, layer="trips")) == 4
    assert {path.suffix for path in file.parent.iterdir()} == {".gpkg"}
    assert file.read_bytes()[18:20] == b"\x01\x01"  # 2 would be WAL, which a read-only folder cannot serve
    with closing(sqlite3.connect(f"{file.as_uri()}?mode=ro", uri=True)) as database:
        assert database.execute("PRAGMA user_version").fetchall() == [(10300,)]
        assert database.execute("SELECT DISTINCT date FROM stops").fetchall() == [("2026-03-02",)]


@pytest.mark.parametrize("layer", ["stops", "trips"])
def test_layers_hold_the_tables_values(output, layer):
    features = gpd.read_file(output / f"gpkg/{DAY}.gpkg", layer=layer, use_arrow=True)
    table = pd.read_parquet(output / f"{layer}/{DAY}.parquet")
    pd.testing.assert_frame_equal(pd.DataFrame(features.drop(columns="geometry")), table, check_dtype=False)
    assert (features.crs.to_epsg(), features.geometry[0].coords[0]) == (4326, YARD)
    assert gpd.read_file(output / f"gpkg/{days_later(1)}.gpkg", layer=layer).columns.equals(features.columns)


def test_each_layers_default_style_names_every_truck(output):
    styles = gpd.read_file(output / f"gpkg/{DAY}.gpkg", layer="layer_styles").set_index("f_table_name")
    assert styles["useAsDefault"].to_dict() == {"trips": True, "stops": True}
    trucks = [
        category.get("value") for category in ElementTree.fromstring(styles["styleQML"]["trips"]).iter("category")
    ]
    assert trucks == ["01 / mixed / truck-1", "01 / mixed / truck-2", "<'Süd' & \"Ost\"> / mixed / truck-1"]


def test_what_an_open_editor_left_beside_the_old_file_cannot_spoil_the_new(tmp_path):
    config, file = town_config(tmp_path), tmp_path / f"gpkg/{DAY}.gpkg"
    day = publish(config, "first")
    with closing(sqlite3.connect(file)) as editor:
        editor.executescript("PRAGMA journal_mode = WAL; DELETE FROM layer_styles")
        assert is_published(config, day)
        publish(config, "second")
        assert list(file.parent.iterdir()) == [file]
        assert len(gpd.read_file(file, layer="layer_styles")) == 2


@pytest.mark.slow
@pytest.mark.parametrize("date", [DAY, days_later(1)])
def test_gdals_validator_finds_no_fault(output, date):
    validator = "osgeo_utils.samples.validate_gpkg"
    result = system_python(validator, "-m", validator, "--extra", "--warning-as-error", output / f"gpkg/{date}.gpkg")
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


@pytest.mark.slow
def test_qgis_gives_each_truck_a_colour_of_its_own(output, tmp_path):
    result = system_python("qgis.core", "-c", OPEN_IN_QGIS, output / f"gpkg/{DAY}.gpkg", tmp_path)
    drawn = result.stdout.splitlines()
    assert len(drawn) == 4 + 14, result.stderr
    assert len(set(drawn)) == len({line.split()[-1] for line in drawn}) == 3
