"""The pictures' colours and type, whatever the user's own Matplotlib settings are."""

from contextlib import AbstractContextManager

import matplotlib.style
from matplotlib.font_manager import FontProperties, get_font_names
from matplotlib.textpath import text_to_path

from tautplan.report.text import printable

INK, MUTED, RULE, FREE = "#1c2733", "#566270", "#d3d9e0", "#f1f3f6"
BAR, LOAD, DONE, CRITICAL, BEFORE = "#4a86c5", "#8fb7e0", "#d5dbe2", "#b3321f", "#98a2ae"
FONT_SIZE = 7.5
# Matplotlib's own font lacks Chinese, Japanese and Korean.
_FALLBACK_FONTS = (
    *("Noto Sans CJK JP", "Noto Sans CJK SC", "Noto Sans CJK KR", "Arial Unicode MS", "Hiragino Sans"),
    *("Apple SD Gothic Neo", "Microsoft YaHei", "Yu Gothic", "Malgun Gothic"),
)


def own_style() -> AbstractContextManager[None]:
    installed = set(get_font_names())
    settings = {
        "font.family": [
            "DejaVu Sans",
            *(name for name in _FALLBACK_FONTS if name in installed),
            "sans-serif",
        ],
        "font.size": FONT_SIZE,
        "text.parse_math": False,
        "text.color": INK,
        "axes.edgecolor": RULE,
        "axes.axisbelow": True,
        "grid.color": RULE,
        "grid.linewidth": 0.4,
        "xtick.color": MUTED,
        "ytick.color": MUTED,
        "hatch.linewidth": 0.6,
        "svg.fonttype": "none",
        "svg.hashsalt": "tautplan",
    }
    return matplotlib.style.context(["default", settings])


def width_of(text: str, bold: bool = False) -> float:
    """In inches."""
    font = FontProperties(weight="bold" if bold else "normal")
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 72


def fitted(text: str, inches: float, bold: bool = False) -> str:
    """The text made safe, and shortened if it is wider than this."""
    shown = printable(text[:400])
    while (width := width_of(shown, bold)) > inches and len(shown) > 2:
        shown = shown[: max(1, min(len(shown) - 2, int(len(shown) * inches / width)))] + "…"
    return shown
