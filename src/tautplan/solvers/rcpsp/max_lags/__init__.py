"""Undated projects with maximum lags (RCPSP/max)."""
