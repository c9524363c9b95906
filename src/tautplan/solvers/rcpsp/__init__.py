"""The fast path: the classic problem, and its variants with modes and with maximum lags."""
