"""Jinja2, set up so that a plan's text can only ever be text."""

from functools import cache

from jinja2 import Environment, PackageLoader

from tautplan.report.text import printable


def _as_text(value: object) -> object:
    """Markup, which is a kind of str, is the template's own."""
    return printable(value) if type(value) is str else value


@cache
def environment(package: str) -> Environment:
    """The templates in a package's folder `templates`."""
    made = Environment(
        loader=PackageLoader(package),
        autoescape=True,
        finalize=_as_text,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    made.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return made
