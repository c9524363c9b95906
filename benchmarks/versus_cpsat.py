"""Tautplan and CP-SAT side by side, on the same cores: makespans and proofs against time.

    python benchmarks/versus_cpsat.py FOLDER --match 'j120*_1.sm' --times 0.02,0.1,1,10 \\
        --json records.json --picture versus.svg --lines best_known,optalcp_600s

Tautplan runs once for each time limit. CP-SAT runs once, for the longest; its result at a shorter limit
is the best that it had by then. Neither side is timed for reading, nor CP-SAT for building its model.
CP-SAT has the model of plain_cpsat.py, or with --tuned that of rivals.py, which is the one to compare proofs
with. --pumpkin adds Pumpkin's proofs, and needs `pip install pumpkin-solver`.
With --redraw, the table and the picture are made again from the records.
"""

import argparse
import json
import platform
import sys
from importlib.metadata import version
from pathlib import Path
from statistics import mean

from plain_cpsat import solve_plain
from rivals import solve_pumpkin, solve_tuned

import tautplan
from tautplan.bench.folder import Reference, read_references, select
from tautplan.search.budget import usable_cores

SIDES = {"tautplan": "Tautplan", "cpsat": "CP-SAT"}
NAMES = {**SIDES, "pumpkin": "Pumpkin"}
PROVED = ("optimal", "infeasible")
COLOURS = {"tautplan": "#0b6bcb", "cpsat": "#d9620f"}
PUBLISHED = {
    "best_known": "best known",
    "optalcp_600s": "OptalCP, 600 s",
    "cp_optimizer_600s": "CP Optimizer, 600 s",
}


def run_instance(path, reference, options):
    project = tautplan.read(path)
    settings = {"threads": options.threads, "seed": options.seed}
    tautplan.solve(project, time_limit=0.05, **settings)  # Loads the kernels.
    ours = [tautplan.solve(project, time_limit=limit, **settings) for limit in options.times]
    theirs = (solve_tuned if options.tuned else solve_plain)(project, options.times[-1], **settings)
    rivals = {"cpsat": theirs, "pumpkin": options.pumpkin and solve_pumpkin(project, options.times[-1])}
    rivals = {name: run for name, run in rivals.items() if run}
    check_agreement(path, ours, rivals)
    return {
        "file": path.name,
        "critical_path": reference.critical_path or ours[-1].critical_path,
        "best_known": reference.best_known,
        "infeasible": reference.infeasible,
        **reference.solvers,
        "tautplan": [result.makespan for result in ours],
        "tautplan_seconds": [result.seconds for result in ours],
        "proved": {
            "tautplan": [result.status in PROVED for result in ours],
            **{
                name: [run.status in PROVED and run.seconds <= limit for limit in options.times]
                for name, run in rivals.items()
            },
        },
        "cpsat": [theirs.makespan_at(limit) for limit in options.times],
        "cpsat_incumbents": theirs.incumbents,
    }


def check_agreement(path, ours, rivals):
    """No side may have a schedule that another has proved impossible."""
    inf = float("inf")
    found = [result.makespan for result in ours] + [run.makespan_at(inf) for run in rivals.values()]
    bounds = [inf if result.status == "infeasible" else result.lower_bound for result in ours]
    for run in rivals.values():
        bounds.append({"infeasible": inf, "optimal": run.makespan_at(inf)}.get(run.status, 0))
    if any(makespan is not None and makespan < max(bounds) for makespan in found):
        sys.exit(f"{path.name}: the makespans {found} contradict the bounds {bounds}.")


def run_folder(options):
    paths, references = select(options.folder, options.match, options.every), read_references(options.folder)
    study = {
        "folder": options.folder.resolve().name,
        **{name: getattr(options, name) for name in ("match", "every", "times", "threads", "seed", "tuned")},
        "versions": {"tautplan": tautplan.__version__, "ortools": version("ortools")},
        "platform": platform.platform(),
        "records": [],
    }
    for count, path in enumerate(paths, 1):
        study["records"].append(record := run_instance(path, references.get(path.name, Reference()), options))
        print(f"{count}/{len(paths)} {path.name} {record['tautplan']} {record['cpsat']}", file=sys.stderr)
        if options.json:
            options.json.write_text(json.dumps(study) + "\n")
    return study


def possible(study):
    """The records but for those that are published as infeasible, and have no schedule here either."""
    return [
        each for each in study["records"] if not each["infeasible"] or any(each["tautplan"] + each["cpsat"])
    ]


def excess(pairs):
    """The mean percentage by which makespans lie above their bases, over those that exist."""
    shares = [100 * (makespan / base - 1) for makespan, base in pairs if makespan is not None]
    return mean(shares) if shares else None


def duel(records, ours_at, theirs_at):
    """Wins, ties and losses. Any schedule beats none."""
    pairs = [(each["tautplan"][ours_at], each["cpsat"][theirs_at]) for each in records]
    pairs = [[float("inf") if makespan is None else makespan for makespan in pair] for pair in pairs]
    wins, losses = sum(ours < theirs for ours, theirs in pairs), sum(ours > theirs for ours, theirs in pairs)
    return f"{wins} / {len(pairs) - wins - losses} / {losses}"


def print_table(study, base):
    records, times = possible(study), study["times"]
    print(f"{study['folder']}: {len(records)} instances, {study['threads']} threads.")
    print(f"Mean % above {base.replace('_', ' ')}, over the instances where both sides have a schedule.\n")
    print("| seconds | Tautplan | CP-SAT | no schedule: Tautplan / CP-SAT | wins / ties / losses |")
    print("| --- | --- | --- | --- | --- |")
    for at, limit in enumerate(times):
        both = [each for each in records if all(each[side][at] is not None for side in SIDES)]
        means = [excess((each[side][at], each[base]) for each in both) for side in SIDES]
        missing = " / ".join(str(sum(each[side][at] is None for each in records)) for side in SIDES)
        cells = " | ".join("-" if each is None else f"{each:.2f}" for each in means)
        print(f"| {limit:g} | {cells} | {missing} | {duel(records, at, at)} |")
    print()
    for side, name in SIDES.items():
        own = [excess((each[side][at], each[base]) for each in records) for at in range(len(times))]
        cells = ", ".join("-" if each is None else f"{each:.2f}" for each in own)
        print(f"{name} over all the instances where it has a schedule: {cells}.")
    print(f"Tautplan at {times[0]:g} s against CP-SAT at {times[-1]:g} s: {duel(records, 0, -1)}.")
    if left_out := len(study["records"]) - len(records):
        print(f"The table leaves out {left_out} instances that are published as infeasible.")


def print_proofs(study):
    proved = [each["proved"] for each in study["records"]]
    sides = [side for side in NAMES if all(side in each for each in proved)]
    model = "tuned" if study["tuned"] else "plain"
    print(f"\nProved optimal or infeasible, of {len(proved)}. CP-SAT: {model}.\n")
    print(f"| seconds | {' | '.join(NAMES[side] for side in sides)} | only by a rival |")
    print("| --- " * (len(sides) + 2) + "|")
    for at, limit in enumerate(study["times"]):
        counts = [sum(each[side][at] for each in proved) for side in sides]
        missed = sum(any(each[side][at] for side in sides) and not each["tautplan"][at] for each in proved)
        print(f"| {limit:g} | {' | '.join(map(str, counts))} | {missed} |")


def draw_side(axes, study, side, base):
    """A mean over fewer instances would mislead, so where some have no schedule their number is shown."""
    records, whole = possible(study), []
    for at, limit in enumerate(study["times"]):
        if missing := sum(each[side][at] is None for each in records):
            place = {"transform": axes.get_xaxis_transform(), "ha": "center", "va": "top"}
            height = 0.99 if side == "cpsat" else 0.9
            axes.text(limit, height, f"no schedule\nfor {missing}", color=COLOURS[side], fontsize=7, **place)
        else:
            whole.append((limit, excess((each[side][at], each[base]) for each in records)))
    limits, levels = [limit for limit, _ in whole], [level for _, level in whole]
    axes.plot(limits, levels, "o-", color=COLOURS[side], label=SIDES[side], linewidth=2, markersize=5)


def draw_published(axes, records, columns, base):
    levels = []
    for column in columns:
        if any(each.get(column) is None for each in records):
            sys.exit(f"reference.csv has no {column} for some of these instances; leave it out of --lines.")
        levels.append((excess((each[column], each[base]) for each in records), PUBLISHED.get(column, column)))
        axes.axhline(levels[-1][0], color="#777777", linewidth=0.8, linestyle=(0, (4, 3)), zorder=1)
    low, high = axes.get_ylim()
    height = low
    for level, name in sorted(levels):
        height = max(level, height + (high - low) * 0.045)
        place = axes.get_yaxis_transform()
        axes.text(
            1.01, height, f"{name} (published)", transform=place, va="center", fontsize=8, color="#555555"
        )


def draw(study, base, columns, path):
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context({"font.size": 9, "svg.fonttype": "none", "svg.hashsalt": "tautplan"}):
        figure = Figure((7.2, 3.6), layout="constrained")
        axes, records, times = figure.subplots(), possible(study), study["times"]
        for side in SIDES:
            draw_side(axes, study, side, base)
        axes.margins(0.07, 0.15)
        draw_published(axes, records, columns, base)
        axes.set_xscale("log")
        axes.set_xticks(times, [f"{limit:g}" for limit in times])
        axes.minorticks_off()
        axes.set(xlabel="time limit in seconds", ylabel=f"% above {base.replace('_', ' ')} (lower is better)")
        title = f"{study['folder'].upper()}: mean of {len(records)} instances, {study['threads']} threads"
        axes.set_title(title, loc="left")
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(frameon=False, ncols=2, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)
        figure.savefig(path, dpi=150, metadata={"Date": None} if path.suffix == ".svg" else None)


def parse_options():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("folder", type=Path, nargs="?")
    add("--match", help="only the files that match this pattern")
    add("--every", type=int, default=1, help="every so many of them")
    add("--times", type=lambda text: sorted(map(float, text.split(","))), default=[0.02, 0.1, 1.0, 10.0])
    add("--threads", type=int, default=usable_cores())
    add("--seed", type=int, default=1)
    add("--tuned", action="store_true", help="give CP-SAT a model and settings for proofs")
    add("--pumpkin", action="store_true", help="count Pumpkin's proofs too")
    add("--above", choices=("critical_path", "best_known"), default="critical_path")
    add("--lines", type=lambda text: text.split(","), default=[], help="columns of reference.csv to draw")
    add("--json", type=Path, help="save the records here, after each instance")
    add("--picture", type=Path, help="an .svg or .png file")
    add("--redraw", type=Path, metavar="JSON", help="use these records, and run nothing")
    options = parser.parse_args()
    if (options.folder is None) == (options.redraw is None):
        parser.error("give a folder or --redraw")
    return options


def main():
    options = parse_options()
    study = json.loads(options.redraw.read_text()) if options.redraw else run_folder(options)
    if not all(each[options.above] for each in possible(study)):
        sys.exit(f"Some instances have no {options.above}; choose another --above.")
    print_table(study, options.above)
    print_proofs(study)
    if options.picture and possible(study):
        draw(study, options.above, options.lines, options.picture)


if __name__ == "__main__":
    main()
