"""Maximum lags: longest paths, their tightening, and a decoder that can take tasks back out."""
