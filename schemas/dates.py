"""The dates that can be planned. Apart from the rest, so that the command line can check one at once."""

YEARS = range(1900, 2200)
