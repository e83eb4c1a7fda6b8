"""The instances that come with lsopt, and the best costs known for them."""

import csv
from functools import cache
from pathlib import Path

from lsopt.resources import INSTANCES_FOLDER


def bundled_names() -> list[str]:
    return sorted(path.stem for path in INSTANCES_FOLDER.glob("*.dat"))


def bundled_path(name: str) -> Path | None:
    return INSTANCES_FOLDER / f"{name}.dat" if name in bundled_names() else None


def best_known(checksum: str) -> float | None:
    """The least known cost of the instance with this checksum. For reports, not for a search."""
    return _best_costs().get(checksum)


def best_known_rows() -> list[dict[str, str]]:
    with (INSTANCES_FOLDER / "best_known.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def _best_costs() -> dict[str, float]:
    return {row["checksum"]: float(row["cost"]) for row in best_known_rows()}
