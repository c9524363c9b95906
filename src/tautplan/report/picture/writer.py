"""Write a result as PNG, SVG or PDF."""

import io
import warnings

from tautplan.errors import import_extra
from tautplan.model.project import Project
from tautplan.result import Result

_DOTS_PER_INCH = 130


def check(_: Project | None = None) -> None:
    import_extra("matplotlib", "plot", "A picture")


def write_png(result: Result) -> bytes:
    return _write(result, "png")


def write_svg(result: Result) -> bytes:
    return _write(result, "svg")


def write_pdf(result: Result) -> bytes:
    return _write(result, "pdf")


def _write(result: Result, extension: str) -> bytes:
    check()
    from matplotlib.backends.backend_pdf import PdfPages

    from tautplan.report.picture.sheets import pages, single_sheet
    from tautplan.report.picture.style import own_style

    output = io.BytesIO()
    with own_style(), warnings.catch_warnings():
        # One warning for each letter that no installed font has would bury everything else.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        if extension == "pdf":
            with PdfPages(output, metadata={"CreationDate": None}) as document:
                for page in pages(result):
                    document.savefig(page)
        else:
            undated = {"Date": None} if extension == "svg" else None
            single_sheet(result).savefig(output, format=extension, dpi=_DOTS_PER_INCH, metadata=undated)
    return output.getvalue()
