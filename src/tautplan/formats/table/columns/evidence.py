"""Score each column for each role, from its cells and its header together."""

import re
from collections.abc import Collection
from itertools import groupby

from tautplan.formats.table import words
from tautplan.formats.table.columns.header_text import EXACT, LOOSE
from tautplan.formats.table.columns.link_evidence import weigh_links
from tautplan.formats.table.columns.profile import CLEAR, ENOUGH, GUESS, LOOKS_LIKE, POSSIBLE, Profile, best
from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.columns.time_evidence import weigh_times
from tautplan.formats.table.sheets.cells import key
from tautplan.formats.table.values.numbers import plain
from tautplan.wording import folded

CONTRADICTED = "its header says so, but its cells do not"
_CAPACITY = r"(?:(max|cap|capacity|limit|budget)\W*)?(\d[\d.,]*%?)"
CAPACITY_IN_HEADER = re.compile(rf"(?i)(.*?\S)\s*[(\[]\s*{_CAPACITY}\s*[)\]]")
_PERIOD = re.compile(r"(?i)(day|week|period) ?\d+")
_OUTLINE_CODE = re.compile(r"(?:[A-Za-z]{0,3}[-_]?\d+|[A-Za-z]{1,3})(?:\.\w{1,4})*\.?")
_SAMPLE, _MOST_UNKNOWN = 60, 100


def weigh(table: Table, resources: Collection[str] = ()) -> None:
    """Fill in the table's evidence. `resources` holds the folded names that have a capacity elsewhere."""
    table.evidence, table.doubts, table.numbered = {}, {}, False
    columns, count = table.own_columns(), len(table.rows)
    rows = sorted({*range(min(count, _SAMPLE)), *range(0, count, 1 + count // _SAMPLE)})
    rows = [row for row in rows if sum(table.rows[row][each] != "" for each in columns) > 1]
    profiles = [Profile(table, column, rows) for column in columns]
    hinted = {role for each in profiles for role in each.hints}
    dated = any(each.of_kind("date") > 0.7 for each in profiles)
    for profile in profiles:
        if "needs" in hinted and key(profile.header) == "assigned" and ":" in "".join(profile.texts):
            profile.hints = {"assigned": EXACT}
        _by_header(profile, dated)
        if profile.header and _is_demand(table, profile, resources, "resources" in hinted):
            profile.claim("demand", EXACT + 0.1, "it holds numbers, and its header names a resource")
    filled = [each for at, each in enumerate(profiles) if each.cells and (each.hints or at < _MOST_UNKNOWN)]
    for profile in filled:
        if profile.is_outline() and profile.hints.keys() <= {"level", "id", "name"}:
            profile.claim("wbs", CLEAR, "it holds codes such as 1.1 and 1.2")
    weigh_links(table, filled)
    weigh_times(filled)
    for profile in filled:
        _as_name(profile)
        if profile.among({"fs", "ss", "ff", "sf"}) == 1:
            profile.claim("link_type", CLEAR, "it holds types of link")
        elif not profile.hints and profile.score() < CLEAR:
            _as_people_or_progress(profile, not dated and not best(filled, "resources", "demand", "modes"))


def _by_header(profile: Profile, dated: bool) -> None:
    hints, has_dates = profile.hints, profile.of_kind("date") > 0.5
    if "complete" in hints and has_dates:
        hints = {"actual_finish": CLEAR, "finish": CLEAR - 0.1} | hints
    for role, score in (each for each in hints.items() if each[0] != "other"):
        exact, fit = score > LOOSE, _fit(profile, role, score, dated)
        if not profile.cells:
            profile.claim(role, ENOUGH * exact, "its header says so, though it is empty")
        elif fit >= (0.5 if exact else 0.8):
            in_periods = role in words.DATE_ROLES and dated and not has_dates
            why = "its header says so" if exact else "its header and cells suggest it"
            profile.claim(role, score - 0.4 * in_periods, why)
        elif exact and role in (*words.DATE_ROLES, "duration") and key(profile.header) not in words.DOUBTFUL:
            profile.claim(role, ENOUGH + 0.01 if fit >= 0.2 else LOOKS_LIKE, CONTRADICTED)


def _fit(profile: Profile, role: str, score: float, dated: bool) -> float:
    """The share of the cells that the role could have."""
    numbers, exact = profile.of_kind("number"), score > LOOSE
    if role in words.DATE_ROLES:
        periods = key(profile.header) not in ("from", "to") if exact else score > CLEAR and not dated
        return profile.of_kind("date") + periods * (numbers + profile.share(_PERIOD.fullmatch))
    match role:
        case "duration" | "effort" | "remaining" | "optimistic" | "likely" | "pessimistic":
            return profile.of_kind("number", "duration")
        case "complete" if exact or max(profile.numbers.values(), default=0) <= 100:
            return profile.of_kind("number", "percent") + profile.among(words.PROGRESS)
        case "name":
            return (1 - numbers - profile.of_kind("date")) * (exact or profile.distinct > 0.5)
        case "resources" | "status" if not exact:
            odd = profile.among(words.YES | words.NO) + profile.share(lambda text: len(text) > 80)
            return profile.of_kind("text", "code") - odd
        case "wbs":
            return profile.share(_OUTLINE_CODE.fullmatch) * (profile.distinct > 0.7)
        case "level" | "weight":
            return numbers * (not profile.is_outline())
        case "priority":
            return numbers + profile.among(words.PRIORITIES)
        case "dates":
            return profile.of_kind("range", "date") * bool(profile.of_kind("range"))
    return exact and role not in words.LINK_ROLES


def _is_demand(table: Table, profile: Profile, resources: Collection[str], has_resources: bool) -> bool:
    """Something must say that a column of numbers is a resource, since it may as well be a cost."""
    header, stated = profile.header, CAPACITY_IN_HEADER.fullmatch(plain(profile.header[:200]))
    signs = (
        folded(header) in resources or profile.column in table.capacities,
        stated and (stated[2] or "[" in header),
        re.fullmatch(r"(r|res|resource)\d+", key(header)) or key(header) in words.TRADES,
        key(table.groups[profile.column]) in words.DEMAND_GROUPS and not profile.hints,
        profile.score("resources") > LOOSE and profile.share(lambda text: folded(text) in resources) < 1,
        "units" in profile.hints and not has_resources,
    )
    numeric = profile.of_kind("number", "percent") + profile.among({"x"}) >= 0.5
    return numeric and any(signs) and profile.score() <= max(LOOSE, profile.score("resources", "units"))


def _as_name(profile: Profile) -> None:
    if profile.of_kind("text", "code") >= 0.7 and key(profile.header) not in ("notes", "comments", "remarks"):
        wordy = profile.share(lambda text: 2 < len(text) < 120 or not text.isascii())
        quality = round(profile.distinct * profile.filled * (1 + wordy) * (0.4 if profile.hints else 0.5), 1)
        profile.claim("name", ENOUGH + 0.45 * quality if quality > 0.3 else POSSIBLE, "its texts differ")
    elif profile.numbers and profile.distinct == 1 and ("name" in profile.hints or profile.counts_up()):
        profile.claim("id", CLEAR if "name" in profile.hints else POSSIBLE, "it numbers the rows")


def _as_people_or_progress(profile: Profile, lacks_demands: bool) -> None:
    """Texts that repeat are people, unless they are a status, a rank, or a phase that comes in runs."""
    names = [name.strip() for text in profile.texts for name in re.split("[,;]", text)]
    repeating = len(set(names)) <= 0.7 * len(names) and all(map(_is_name, names))
    small = profile.share(re.compile(r"1?\d").fullmatch) == 1 and not profile.counts_up()
    if profile.among(words.STATUSES) >= 0.8:
        profile.claim("status", CLEAR, "it holds words such as Done")
    elif profile.of_kind("percent") == 1 and {"0%", "100%"} <= {*profile.texts}:
        profile.claim("complete", GUESS, "it holds percentages from 0 to 100")
    elif profile.share(re.compile(r"\w@\w|\[\d+ ?%?\]$").search) > 0.3:
        profile.claim("resources", CLEAR, "it holds addresses, or names with units")
    elif repeating and profile.among(words.NO_PEOPLE) < 0.3:
        in_runs = len([*groupby(profile.texts)]) == len(set(profile.texts))
        profile.claim("resources", POSSIBLE if in_runs else LOOKS_LIKE, "it holds a few names that repeat")
    elif small and lacks_demands and profile.score() < LOOKS_LIKE:
        profile.claim("demand", LOOKS_LIKE, "its numbers are units of a resource once it has a --capacity")


def _is_name(text: str) -> bool:
    return text.count(" ") < 3 and all(word[0].isalpha() and not word[0].islower() for word in text.split())
