"""Costs that others have reached, for the benchmark's tables. No search reads them."""

from typing import NamedTuple


class Reference(NamedTuple):
    cost: float
    source: str  # a key of CREDITS


CREDITS = {
    "optimum": "a proven optimum.",
    "published": "the best of LugNP, AMH and HMPGA on the MULTILSB instances of Akartunalı and "
    "Miller, in a comparison of work up to 2013. Later papers may have lower costs.",
    "fix-and-optimize": "a plain fix-and-optimize on HiGHS that starts from all setups, after 60 s "
    "on one thread. It was measured apart from this command.",
}
MULTILSB = {
    f"multilsb/SET{group}_{number:02}": cost
    for group, costs in {
        1: (22382.45, 27584.79, 25187.25),
        2: (52050.71, 53713.36, 47053.23),
        3: (186680.49, 212852.65, 199569.69),
        4: (53168.41, 74683.21, 66296.86),
    }.items()
    for number, cost in enumerate(costs, start=1)
}
_OPTIMA: dict[str, float] = {
    "trigeiro/F10": 31208,
    "trigeiro/F20": 38056,
    "trigeiro/F50": 39260.6,
    "trigeiro/F60": 45055,
    "derstroff/A-G0041111": 2201.78,
    "derstroff/A-G0044111": 2932.00,
    "tablets/SET1": 36081.38,
}
_FIX_AND_OPTIMIZE: dict[str, float] = {
    "derstroff/D-G8165221": 339792,
    "derstroff/D-K0225151": 51101,
    "derstroff/E-G0155151": 2157518,
    "tablets/SET5": 363146,
    "factory-40-6-16-1": 684010,
    "factory-200-15-24-1": 18224002,
    "tr12-30+carry": 114376,
    "plant-30-6-18-1+carry": 312855,
}
REFERENCES = {
    name: Reference(cost, source)
    for source, costs in zip(CREDITS, (_OPTIMA, MULTILSB, _FIX_AND_OPTIMIZE), strict=True)
    for name, cost in costs.items()
}
