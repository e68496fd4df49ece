"""Set published forecasts beside the weights that came in since."""

import datetime as dt
from functools import partial

from schemas.config import Config
from schemas.tables.forecasts import FORECASTS
from tasks.forecast.rows import with_actuals
from tasks.ingest.inputs import Inputs
from tasks.publish.tables import published_dates, read_day, update_rows


def settle_forecasts(config: Config, inputs: Inputs) -> None:
    """Fill in actual_tonnes on each published day whose weights are among the inputs, and follow corrections."""
    for date in unsettled_dates(config, inputs):
        update_rows(config, FORECASTS, date, partial(with_actuals, tonnages=inputs.tonnages_on(date)))


def unsettled_dates(config: Config, inputs: Inputs) -> list[dt.date]:
    weighed = {day.date() for day in inputs.tonnages["date"].unique()}
    dates = sorted(weighed.intersection(published_dates(config, FORECASTS.name)))
    days = ((date, read_day(config, FORECASTS.name, date)) for date in dates)
    return [date for date, rows in days if rows and with_actuals(rows, tonnages=inputs.tonnages_on(date)) != rows]
