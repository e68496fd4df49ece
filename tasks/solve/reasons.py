"""Why a site is left out, as the table `unserved` says it."""

NO_TRUCK = "no allowed truck"
NO_STATION = "no station takes this stream from an allowed truck"
CLOSED = "closed throughout the shift"
OUT_OF_REACH = "out of reach within a shift"
OVER_MAX_KM = "out of reach within max_km"
OVER_DAY_CAP = "heavier than max_day_t"
# A truck with no other site cannot serve these two, but one with other sites might.
NO_BREAK = "no route was found on which the driver's break fits"
NO_THROUGH_ROUTE = "in reach only by way of other sites, and no such route was found"
PINNED = "its pinned truck cannot take it"
FLEET_FULL = "fleet full"
OUTRANKED = "fleet full: sites of a higher priority come first"
