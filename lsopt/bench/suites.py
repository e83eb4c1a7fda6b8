"""The named sets of instances, each with its time limits, peers and seeds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from lsopt.bench.references import MULTILSB


@dataclass(frozen=True)
class Suite:
    names: tuple[str, ...]
    tlims: tuple[float, ...] = (30,)
    peers: tuple[str, ...] = ("highs", "scip", "glpk", "gurobi")
    seeds: tuple[int, ...] = (1, 2, 3)
    own_tlims: Mapping[str, float] = field(default_factory=dict)  # of instances that differ
    is_brief: bool = False  # its table has a row for each instance, and none for each solver


def _brief(names: Iterable[str], *tlims: float, peers: tuple[str, ...] = ("highs",)) -> Suite:
    return Suite(tuple(names), tlims, peers, (1,), is_brief=True)


def _with_models(plant: str) -> list[str]:
    return [f"{plant}+{model}" for model in ("warehouse", "fitters", "families")]


_LARGE_PLANT = "plant-1000-20-24-1"
_FACTORIES = {"factory-40-6-16-1": 60, "factory-200-15-24-1": 120, "factory-1000-40-24-1": 300}
_RULES = ("min_lot", "max_lot", "lot_multiple", "max_stock", "lost_sales", "resource")
_SHORT = (
    *("trigeiro/F10", "trigeiro/F20", "trigeiro/F50", "trigeiro/F60"),
    *("tr6-15", "tr12-30", "tr24-30", "plant-12-6-12-1", "plant-30-6-18-1"),
    *("plant-100-8-24-1", "plant-300-12-24-1", _LARGE_PLANT, "factory-40-6-16-1"),
)
_KINDS = ("", "-load0.97", "-overtime", "-load0.7-no-backlog")
_MANY_MACHINES = [f"plant-12-16-12-{101 + n}{_KINDS[n % len(_KINDS)]}" for n in range(20)]
_THREADS = (
    *("X11429A", "plant-12-16-12-1", "plant-30-6-18-1", "plant-100-8-24-1", _LARGE_PLANT),
    *("factory-40-6-16-1", "factory-200-15-24-1"),
)
_STRUCTURED = (
    *("derstroff/D-G8165221", "derstroff/D-K0225151", "derstroff/E-G0155151"),
    *("tablets/SET1", "tablets/SET5", "factory-40-6-16-1"),
    *("tr12-30+carry", "plant-30-6-18-1+carry"),
)

SUITES = {
    "lotsizelib": Suite(
        (
            *("pp08a", "rgna", "set1ch"),
            *("tr6-15", "tr12-15", "tr24-15", "tr6-30", "tr12-30", "tr24-30"),
        )
    ),
    "medium": Suite(
        (
            *("X11119A", "X11229A", "X11419A", "X11429A", "X12119A"),
            *("X12219A", "X12229A", "X12419A", "X12428A", "X12429A"),
            *("plant-12-16-12-1", "plant-12-6-12-1", "plant-30-6-18-1"),
        )
    ),
    "variants": Suite(
        (
            "plant-12-16-12-2",
            "plant-12-6-12-3-load0.97",
            "plant-20-6-12-4-load0.7-no-backlog",
            "plant-30-6-18-5-overtime",
            "plant-12-16-12-3-load0.97",
            "plant-12-16-12-4-overtime",
        )
    ),
    "many-machines": Suite(tuple(_MANY_MACHINES), peers=("highs", "gurobi"), seeds=(1,)),
    "short": _brief(_SHORT, 2, 5, 10, 30, peers=()),
    "threads": _brief(_THREADS, 15, peers=("highs", "gurobi")),
    "multilsb": _brief(MULTILSB, 120),
    "structured": _brief(_STRUCTURED, 60, peers=("highs", "scip")),
    "factories": replace(_brief(_FACTORIES), own_tlims=_FACTORIES),
    "carry-1000": _brief([f"{_LARGE_PLANT}+carry"], 120),
    "models-30": _brief(_with_models("plant-30-6-18-1"), 60),
    "models-100": _brief(_with_models("plant-100-8-24-1"), 60),
    "models-1000": _brief(_with_models(_LARGE_PLANT), 120),
    "rules-1000": _brief((f"{_LARGE_PLANT}+{rule}" for rule in _RULES), 120),
}
SCALING_PLANTS = (
    "plant-100-8-24-1",
    "plant-300-12-24-1",
    _LARGE_PLANT,
    "plant-3000-40-24-1",
    "plant-10000-100-24-1",
)


def suite_of(name: str) -> Suite:
    """Any other name is a suite of one instance."""
    return SUITES.get(name, Suite((name,)))


def expand(names: Iterable[str]) -> list[str]:
    """Replace each suite by its instances, and drop repeats."""
    return list(dict.fromkeys(source for name in names for source in suite_of(name).names))
