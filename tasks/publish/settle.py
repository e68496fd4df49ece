"""Set published forecasts beside the weights that came in since."""

from functools import partial

from schemas.config import Config
from schemas.tables.forecasts import FORECASTS
from tasks.forecast.rows import with_actuals
from tasks.ingest.inputs import Inputs
from tasks.publish.tables import published_dates, read_day, update_rows


def settle_forecasts(config: Config, inputs: Inputs) -> None:
    """Fill in actual_tonnes on each published day whose weights are among the inputs, and follow corrections."""
    weighed = {day.date() for day in inputs.tonnages["date"].unique()}
    for date in sorted(weighed.intersection(published_dates(config, FORECASTS.name))):
        if rows := read_day(config, FORECASTS.name, date):
            settle = partial(with_actuals, tonnages=inputs.tonnages_on(date))
            if settle(rows) != rows:  # else the day need not be locked
                update_rows(config, FORECASTS, date, settle)
