"""No small file exhausts the memory or the stack, and no long text is passed on."""

import json
import subprocess
import sys

import pytest

from schemas.errors import InputError
from schemas.inputs import LONGEST_TEXT
from tests.files import PLACES, SITES, places
from tests.tasks.ingest.swollen import DEEP, SHALLOW

MAIN = "from wasteroute.cli import main; main()"


@pytest.mark.parametrize("kind", SHALLOW)
def test_a_file_over_a_limit_is_refused_with_that_limit(city, kind):
    make, limit = SHALLOW[kind]
    with pytest.raises(InputError, match=f"over the limit of {limit}"):
        city.sites(make())


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")
@pytest.mark.parametrize("kind", [*DEEP, "nested WKT"])
def test_validate_exits_2_within_2_gb(city, kind):
    make, limit = (DEEP | SHALLOW)[kind]
    city.write("sites.csv", make())
    city.write("wasteroute.toml", 'sites.path = "sites.csv"')
    capped = ["sh", "-c", 'ulimit -v 2000000 && exec "$@"', "-", sys.executable, "-c", MAIN]
    done = subprocess.run([*capped, "validate", city.folder], capture_output=True, text=True, timeout=120)
    assert (done.returncode, limit in done.stderr) == (2, True), done.stderr[-500:]


@pytest.mark.parametrize(("start", "length"), [("x", 10**7), ("POINT (", 10**5), ("{", 10**5), ("010", 10**5)])
def test_a_long_name_is_cut_even_if_it_begins_as_a_geometry(city, start, length):
    inputs = city.sites(f"site_id,district,name,lon,lat\n{','.join([start + '1' * length] * 3)},4.85,52.37\n")
    assert [len(inputs.sites[column][0]) for column in ("site_id", "district", "name")] == [LONGEST_TEXT] * 3
    assert "text is cut at 1,000 characters" in " ".join(inputs.warnings)


@pytest.mark.parametrize(
    ("sites", "tonnages"),
    [
        (SITES.replace("Süd", "@"), "date,site_id,tonnes,stream\n2026-03-02,12,1,@\n"),
        (SITES.replace("district", "@"), "date,site_id,tonnes\n2026-03-02,@,1\n2026-03-02,12,@\n@,12,1\n"),
        (SITES.replace("4.85", "@"), "@\ndate,@,tonnes\n2026-03-02,12,1\n"),
        ("site_id,geometry\n12,POINT (4 52)\n13,POINT (@\n", json.dumps({"@": [{"site_id": "12", "@": {"@": 1}}]})),
        ("<kml><Folder><name>@</name><Placemark><name>@</name></Placemark></Folder></kml>", ""),
    ],
    ids=["names", "bad rows", "headers", "shapes and keys", "kml"],
)
@pytest.mark.parametrize("flags", [(), ("--json",)], ids=["text", "json"])
def test_validate_shows_no_long_text(city, command, sites, tonnages, flags):
    city.write("sites.csv", sites.replace("@", "x" * 100_000))
    city.write("t.csv", tonnages.replace("@", "x" * 100_000))
    city.write("wasteroute.toml", 'sites.path = "sites.csv"\ntonnages.path = "t.csv"')
    done = command("validate", city.folder, *flags)
    assert done.returncode in (0, 2)
    assert "x" * (LONGEST_TEXT + 1) not in done.stdout + done.stderr


def test_a_long_outline_stays_whole(city):
    ring = ", ".join(f"{4 + n / 5000} 52" for n in range(5000))
    city.write(
        "areas.csv", f"district;geometry\nall;POLYGON (({ring}, 5 53, 4 53, 4 52))\nfar;POLYGON ((9 9, 9 8, 8 8, 9 9))"
    )
    assert places(city.sites(SITES, districts="areas.csv")) == [(site, "all", *place) for site, _, *place in PLACES]
