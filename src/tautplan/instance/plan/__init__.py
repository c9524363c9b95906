"""Real plans as arrays: calendars, every kind of link, dates, progress, modes and maximum lags."""
