"""Write the bundled instances again: python instances/rebuild.py [FOLDER]

FOLDER holds the original files, at any depth. Without it, the data of the converted instances
stays as it is. Either way the header comments and the checksums follow best_known.csv.
"""

import argparse
import csv
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from lsopt.atomic import replacing
from lsopt.files.bundled import best_known_rows
from lsopt.files.dat.writer import write_dat
from lsopt.files.generator import generate, parse_plant_name
from lsopt.files.instances import read
from lsopt.plant.instance import Instance, numbered_periods
from lsopt.resources import INSTANCES_FOLDER
from lsopt.rules.catalogue import blank_instance

PLANT = "plant-12-16-12-1"
LOTSIZELIB = "Part of LOTSIZELIB, Laurence Wolsey's library (CORE, Louvain)."
TRIGEIRO = "of the test set of Trigeiro, Thomas and McClain (1989)."
G_FILES = {"tr6-15": 30, "tr12-15": 53, "tr24-15": 57, "tr6-30": 62, "tr12-30": 69, "tr24-30": 72}
X_FILES = (11119, 11229, 11419, 11429, 12119, 12219, 12229, 12419, 12428, 12429)
ORIGINALS = {
    "pp08a": "pp08a.mps",
    "set1ch": "set1ch.mps",
    **{name: f"G{number}.DAT" for name, number in G_FILES.items()},
    **{f"X{number}A": f"X{number}A" for number in X_FILES},
}
SOURCES = {
    **{name: f"{file} {TRIGEIRO}" for name, file in ORIGINALS.items() if name.startswith("X")},
    **{name: f"{ORIGINALS[name]} {TRIGEIRO} {LOTSIZELIB}" for name in G_FILES},
    "pp08a": f"pp08a.mps of MIPLIB 3, from Martin Savelsbergh. {LOTSIZELIB}",
    "set1ch": f"set1ch.mps of MIPLIB 3, from S. Graves, L. A. Wolsey and Martin Savelsbergh. "
    f"{LOTSIZELIB}",
    "rgna": "rgn.mps of MIPLIB 3, from Linus E. Schrage, Laurence A. Wolsey and Martin W. P. "
    f"Savelsbergh, restated with a setup for each product and period. {LOTSIZELIB}",
    PLANT: f"synthetic, not real data; made by `lsopt generate {PLANT}`.",
}
NOTES = {
    "tr6-15": "Every unit time is set to 1. With those of G30.DAT the optimum is 37809.",
    "rgna": "The rgna model adds the rest: a setup makes exactly 4.6 units, a period has at most "
    "three, and stock or backlog past 2 units costs 3 a unit.",
    PLANT: "It has 492 setup variables, as many as fri-12 of Pedroso and Kubo.",
}


def rgna() -> Instance:
    products = tuple(f"P{p + 1}" for p in range(5))
    instance = blank_instance(products, ("M1",), numbered_periods(4), model="rgna")
    instance.demand[:] = 3.5
    instance.holding_cost[:] = instance.backlog_cost[:] = 1
    instance.capacity[:] = 13.8
    return instance


def build(name: str, originals: Path | None) -> Instance:
    if spec := parse_plant_name(name):
        return generate(spec)
    if name == "rgna":
        return rgna()
    if originals is None:
        return read(name)
    file = next(originals.rglob(ORIGINALS[name]), None)
    if file is None:
        raise SystemExit(f"{originals} does not hold {ORIGINALS[name]}")
    instance = replace(read(file), name=name)
    if name == "tr6-15":
        instance.rate[:] = 1
    return instance


def header(name: str, row: dict[str, str]) -> Iterator[str]:
    cost = "Optimum" if row["optimal"] == "yes" else "Best known cost"
    for line in (name, f"Source: {SOURCES[name]}", NOTES.get(name, ""), f"{cost}: {row['cost']}"):
        yield from textwrap.wrap(line, 98)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    originals = parser.parse_args().folder
    rows = best_known_rows()
    for row in rows:
        name = row["instance"]
        instance = build(name, originals) if name in SOURCES else read(name)
        row["checksum"] = instance.checksum()
        if name in SOURCES:
            write_dat(instance, INSTANCES_FOLDER / f"{name}.dat", list(header(name, row)))
    with (
        replacing(INSTANCES_FOLDER / "best_known.csv") as temporary,
        temporary.open("w", encoding="utf-8", newline="") as file,
    ):
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main()
