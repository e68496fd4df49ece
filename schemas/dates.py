"""The dates that can be planned. Apart from the rest, so that the command line can check one at once."""

YEARS = range(1900, 2200)
# Not those of the module `calendar`, which follow the process's locale.
WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
WEEKDAYS = tuple(name[:3] for name in WEEKDAY_NAMES)
