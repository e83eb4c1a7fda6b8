"""The named sets of instances."""

from collections.abc import Iterable

SUITES = {
    "lotsizelib": (
        *("pp08a", "rgna", "set1ch"),
        *("tr6-15", "tr12-15", "tr24-15", "tr6-30", "tr12-30", "tr24-30"),
    ),
    "medium": (
        *("X11119A", "X11229A", "X11419A", "X11429A", "X12119A"),
        *("X12219A", "X12229A", "X12419A", "X12428A", "X12429A"),
        *("plant-12-16-12-1", "plant-12-6-12-1", "plant-30-6-18-1"),
    ),
    "variants": (
        "plant-12-16-12-2",
        "plant-12-6-12-3-load0.97",
        "plant-20-6-12-4-load0.7-no-backlog",
        "plant-30-6-18-5-overtime",
        "plant-12-16-12-3-load0.97",
        "plant-12-16-12-4-overtime",
    ),
}
SCALING_PLANTS = (
    "plant-100-8-24-1",
    "plant-300-12-24-1",
    "plant-1000-20-24-1",
    "plant-3000-40-24-1",
    "plant-10000-100-24-1",
)


def expand(names: Iterable[str]) -> list[str]:
    """Replace each suite by its instances, and drop repeats."""
    return list(dict.fromkeys(source for name in names for source in SUITES.get(name, [name])))
