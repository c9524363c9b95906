"""Numbers, counts and lists of names as every message gives them, and names as they are compared."""

from collections.abc import Sequence

OBJECTIVE_LABELS = {
    "priority": "Priority",
    "tardiness": "Past due",
    "cost": "Cost",
    "peak": "Peaks",
    "smooth": "Unevenness",
}


def show_number(amount: float) -> str:
    """Two decimals at most, but a small amount keeps its first digit, so that it does not read as 0."""
    text = f"{float(f'{amount:.1g}'):z.6f}" if abs(amount) < 0.01 else f"{amount:,.2f}"
    return text.rstrip("0").rstrip(".")


def counted(amount: float, noun: str) -> str:
    """Such as "1 task", "2.5 days" or "3 activities"."""
    if (text := show_number(amount)) == "1":
        return f"1 {noun}"
    return f"{text} {noun[:-1]}ies" if noun.endswith(("ty", "ry")) else f"{text} {noun}s"


def first_few(names: Sequence[str], most: int) -> str:
    """Such as "A, B, C and 4 more"."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def folded(name: str) -> str:
    """A name without its case and its extra spaces."""
    return " ".join(name.casefold().split())
