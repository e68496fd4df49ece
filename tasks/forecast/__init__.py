"""Estimate which sites are due and what they hold, from earlier days alone."""

from tasks.forecast.rows import forecast_rows, settle_forecasts

__all__ = ["forecast_rows", "settle_forecasts"]
