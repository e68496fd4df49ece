"""The calendar's search against published periodic instances, and against the days that a city chose."""
