"""Read a calendar that is given back: the spreadsheet, the Parquet file, or any table of dates and sites."""

import pandas as pd

from schemas.config import Config
from schemas.config.inputs import TableFile
from schemas.errors import InputError
from schemas.inputs import LIFTS
from schemas.wording import suggest_name
from tasks.ingest.files import find_file
from tasks.ingest.opening import open_table, tidy_columns
from tasks.ingest.reading import Reading
from tasks.ingest.sites.keys import ids_meant
from tasks.ingest.values.moments import parse_moments
from tasks.ingest.values.numbers import parse_numbers
from tasks.ingest.values.text import as_text
from tasks.ingest.values.units import TONNES_PER, unit_within


def read_lifts(location: str, config: Config, site_ids: set[str]) -> tuple[pd.DataFrame, Reading]:
    """date, site_id, stream ("" if blank), tonnes and cycle_days (NaN if blank), by the file's row numbers."""
    try:
        file = find_file(location)
    except InputError as error:
        raise InputError(f"--lifts: {str(error).removesuffix(', which is relative to the config')}") from None
    table = open_table(file, TableFile(path=location), LIFTS, config.timezone)
    reading, headers = table.reading, {name: table.header_of(name) for name in LIFTS.names if name in table}
    rows = tidy_columns(table, headers, LIFTS.required).reindex(columns=LIFTS.names, fill_value="")
    if rows.empty:
        raise reading.error("it has a header but no lifts; list a date and a site_id for each")
    dates = parse_moments(table["date"], reading, None, config.timezone).dt.normalize()[rows.index]
    for row in rows.index[dates.isna()]:
        raise reading.error(f"date is {str(rows['date'][row])!r}; write it as YYYY-MM-DD", row)
    names = as_text(rows["site_id"])
    meant = ids_meant(names, site_ids)
    names = names.map(lambda name: meant.get(name, name)).astype("str")
    for row, name in names[~names.isin(site_ids)].items():
        mend = suggest_name(name, site_ids) if name else "fill it in"
        raise reading.error(f"the site {name!r} is not in the registry; delete the row, or {mend}", row)
    unit_t = TONNES_PER.get(unit_within(headers.get("tonnes", "")) or "t", 1)
    tonnes, cycle_days = (parse_numbers(rows[name], reading, likely_marks=".,") for name in ("tonnes", "cycle_days"))
    columns = {"date": dates, "site_id": names, "stream": as_text(rows["stream"]), "cycle_days": cycle_days}
    return pd.DataFrame(columns).assign(tonnes=tonnes.where(tonnes >= 0) * unit_t), reading
