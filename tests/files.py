"""A folder of input files to read, written by each test as it needs them."""

import io
import zipfile

import openpyxl

from tasks.ingest import read_inputs
from tasks.settings import parse_config

SITES = "site_id,district,lon,lat\n007,Süd,4.85,52.37\n12,01,4.86,52.38\nC3,01,4.87,52.36\n"
PLACES = [("007", "Süd", 4.85, 52.37), ("12", "01", 4.86, 52.38), ("C3", "01", 4.87, 52.36)]
FLEET = {
    "depots": [{"id": "yard", "lon": 4.84, "lat": 52.39}],
    "stations": [{"id": "tip", "lon": 4.79, "lat": 52.4}],
    "vehicles": [{"id": "crane", "depot": "yard", "capacity_t": 10}],
}


class City:
    def __init__(self, folder):
        self.folder = folder
        self.settings = {"timezone": "Europe/Amsterdam", "sites": {"path": "sites.csv"}}
        self.write("sites.csv", SITES)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    @property
    def config(self):
        return parse_config(self.settings, self.folder)

    def read(self, *dates, cache=False):
        return read_inputs(self.config, *dates, cache=cache)

    def sites(self, content, name="sites.csv", **keys):
        """Read this registry. Without content, the file is there already."""
        if content is not None:
            self.write(name, content)
        self.settings["sites"] = {"path": name, **keys}
        return self.read()

    def tonnages(self, content, name="tonnages.csv", **keys):
        if content is not None:
            self.write(name, content)
        self.settings["tonnages"] = {"path": name, **keys}
        return self.read()


def places(inputs, digits=6):
    return [(s.site_id, s.district, round(s.lon, digits), round(s.lat, digits)) for s in inputs.sites.itertuples()]


def weights(inputs):
    return [(f"{row.date:%Y-%m-%d}", row.site_id, row.tonnes) for row in inputs.tonnages.itertuples()]


def rejects(inputs):
    return [(row.row, row.reason) for row in inputs.rejects.itertuples()]


def workbook(merge=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if merge:
            sheet.merge_cells(merge)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()
