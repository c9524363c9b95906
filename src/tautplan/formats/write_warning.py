"""How a writer, which returns only bytes, tells what its format could not hold."""

import warnings


class WriteWarning(UserWarning):
    """Something in the project is missing from the written file, or stands there in another form."""


def warn_of_loss(message: str) -> None:
    warnings.warn(message, WriteWarning, stacklevel=2)
