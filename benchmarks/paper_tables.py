"""Regenerate Tables 1 to 3 of Kochetov and Stolyar's paper, as Markdown, with theirs beside ours.

    python benchmarks/paper_tables.py FOLDER

FOLDER holds patterson/, j30/, j60/ and j120/, each with a reference.csv. It takes about 20 minutes on
two cores, most of it for N2 on J120.
"""

import argparse
import csv
from functools import cache
from pathlib import Path

import numpy as np

import tautplan
from tautplan import Grasp

SETS = ("j30", "j60", "j120")
SAMPLE_SIZES = (1, 10, 100, 500)
TABLE_1 = {  # Our statistic, then the paper's figures for its GRASP and for ASP.
    "average deviation": (np.mean, (2.3, 1.6, 0.4, 0.1), (3.7, 1.8, 0.8, 0.4)),
    "standard deviation": (np.std, (3.3, 2.7, 1.1, 0.4), (4.3, 2.4, 1.6, 1.2)),
    "maximal deviation": (np.max, (13.9, 12.9, 5.0, 2.6), (16.7, 12.1, 9.4, 6.5)),
    "% solved optimally": (
        lambda gaps: 100 * np.mean(gaps == 0),
        (55.6, 62.7, 85.5, 96.4),
        (38.2, 51.8, 76.4, 85.5),
    ),
}
TABLE_2 = {
    "GRASP (N1 on J30, N2 on the others)": ((Grasp("n1"), Grasp("n2"), Grasp("n2")), (0.28, 11.74, 34.46)),
    "sampling, LFT": (("lft",) * 3, (1.40, 13.59, 39.60)),
    "sampling, WCS": (("wcs",) * 3, (1.40, 13.66, 39.65)),
    "genetic algorithm (Hartmann)": (None, (0.54, 12.68, 39.37)),
    "CBR-SAR (Schirmer)": (None, (0.71, 13.02, 40.08)),
    "ASP (Kolisch and Drexl)": (None, (0.74, 13.51, 41.37)),
    "simulated annealing (Bouleimen and Lecocq)": (None, (0.38, 12.75, 42.81)),
    "genetic algorithm (Leon and Ramamoorthy)": (None, (2.08, 14.33, 42.91)),
}
TABLE_3 = {
    "none": ((Grasp("none"),) * 3, (0.39, 12.11, 36.25)),
    "N1": ((Grasp("n1"),) * 3, (0.28, 11.79, 34.68)),
    "N2": ((Grasp("n2"),) * 3, (0.30, 11.74, 34.46)),
}


@cache
def instances(folder):
    """Each project and what to measure from: the optimum where all are known, else the critical path."""
    column = "best_known" if folder.name in ("patterson", "j30") else "critical_path"
    with (folder / "reference.csv").open() as file:
        return [(tautplan.read(folder / row["file"]), int(row[column])) for row in csv.DictReader(file)]


@cache
def deviations(folder, method, **budget):
    makespans = [
        (tautplan.solve(project, method=method, **budget).makespan, base)
        for project, base in instances(folder)
    ]
    return np.array([100 * (makespan - base) / base for makespan, base in makespans])


def print_row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def print_header(title, *cells):
    print(f"\n{title}\n")
    print_row(*cells)
    print_row(*["---"] * len(cells))


def figures(values, digits=2):
    return " / ".join(f"{value:.{digits}f}" for value in values)


def print_comparison(data, title, first_column, rows):
    print_header(title, first_column, "the paper", "ours, 1,000 iterations", "ours, 1,000 schedules")
    for name, (methods, published) in rows.items():
        ours = ["not implemented", ""]
        if methods:
            pairs = list(zip(SETS, methods, strict=True))
            ours = [
                figures(deviations(data / folder, method, **budget).mean() for folder, method in pairs)
                for budget in ({"iterations": 1000}, {"schedules": 1000})
            ]
        print_row(name, figures(published), *ours)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    data = parser.parse_args().folder
    title = "Table 1. Patterson, no descent, % above the optimum at Z = 1 / 10 / 100 / 500."
    print_header(title, "", "ours", "the paper's GRASP", "ASP (the paper's figures)")
    for name, (statistic, *published) in TABLE_1.items():
        ours = [
            statistic(deviations(data / "patterson", Grasp("none"), iterations=size)) for size in SAMPLE_SIZES
        ]
        print_row(name, figures(ours), *(figures(row, 1) for row in published))
    print_comparison(data, "Table 2. Mean deviation in % on J30 / J60 / J120.", "algorithm", TABLE_2)
    print_comparison(data, "Table 3. GRASP's mean deviation in % on J30 / J60 / J120.", "descent", TABLE_3)


if __name__ == "__main__":
    main()
