"""The default search for undated projects with maximum lags."""
