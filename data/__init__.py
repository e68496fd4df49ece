"""The synthetic example city and kerbside town, and the scripts that generate them."""

import datetime as dt
from pathlib import Path

EXAMPLE = Path(__file__).parent / "example"
KERBSIDE_TOWN = Path(__file__).parent / "kerbside_town"
ONE_FLEET = "one-fleet.toml"  # a variant of its config
FIRST_DAY = dt.date(2026, 1, 7)
LAST_WEIGHED_DAY = FIRST_DAY + dt.timedelta(weeks=8, days=-1)
NEXT_DAY = LAST_WEIGHED_DAY + dt.timedelta(days=1)  # its sites are listed, with blank weights
