from itertools import pairwise
from random import Random

import geopandas as gpd
import pandas as pd
from geopandas.testing import assert_geodataframe_equal
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from data import EXAMPLE, KERBSIDE_TOWN, LAST_WEIGHED_DAY, NEXT_DAY, kerbside
from data.generate import SEED, generate
from data.streets import COLUMNS, ROWS, lay_corners, lay_streets


def tables_in(folder):
    return {path.relative_to(folder): path.read_text() for path in folder.rglob("*.csv")}


def test_the_script_reproduces_the_committed_files(tmp_path):
    generate(tmp_path)
    assert tables_in(tmp_path) == tables_in(EXAMPLE)
    assert_geodataframe_equal(gpd.read_file(tmp_path / "streets.fgb"), gpd.read_file(EXAMPLE / "streets.fgb"))


def test_the_script_reproduces_the_kerbside_town(tmp_path):
    kerbside.generate(tmp_path)
    for name in ("streets.geojson", "tickets.csv"):
        assert (tmp_path / name).read_text() == (KERBSIDE_TOWN / name).read_text()


def test_eight_weeks_with_a_weekly_rhythm_end_in_a_day_without_weights():
    rows = pd.concat(pd.read_csv(path, parse_dates=["date"]) for path in (EXAMPLE / "tonnages").iterdir())
    assert set(rows[rows["kg"].isna()]["date"].dt.date) == {NEXT_DAY}
    daily_kg = rows.dropna().groupby("date")["kg"].sum()
    assert (len(daily_kg), daily_kg.index.max().date()) == (56, LAST_WEIGHED_DAY)
    assert daily_kg.autocorr(7) > 0.9 > daily_kg.autocorr(1)


def test_every_corner_can_be_reached_from_every_other():
    random = Random(SEED)
    number = {corner: index for index, corner in enumerate(lay_corners(random))}
    arcs = []
    for street in lay_streets(random):
        blocks = [(number[start], number[end]) for start, end in pairwise(street.corners)]
        arcs += blocks if street.oneway != "-1" else []
        arcs += [block[::-1] for block in blocks] if street.oneway != "yes" else []
    graph = coo_array(([1] * len(arcs), tuple(zip(*arcs, strict=True))), shape=(COLUMNS * ROWS,) * 2)
    assert connected_components(graph, connection="strong", return_labels=False) == 1
