"""Read the files of tonnages: parse each, gather them, and tally their rows."""
