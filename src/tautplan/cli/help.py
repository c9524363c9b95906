"""Help pages in the notation of the manual."""

import re
from typing import Any

from typer.core import TyperCommand, TyperGroup


def _without_flag_types(parameters: list[Any]) -> list[Any]:
    """Typer would print `<bool>` beside a flag, as if it took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class PlainCommand(TyperCommand):
    """A command whose help is plain text."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _without_flag_types(super().get_params(ctx))

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """Typer would put braces round a required argument, and more brackets round an optional one."""
        pieces = super().collect_usage_pieces(ctx)
        return [re.sub("[{}]", "", piece).replace("[[", "[").replace("]]", "]") for piece in pieces]


class PlainGroup(TyperGroup):
    """A group of commands whose help is plain text."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _without_flag_types(super().get_params(ctx))
