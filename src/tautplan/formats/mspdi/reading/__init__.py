"""The parts of a file, each read into the model."""
