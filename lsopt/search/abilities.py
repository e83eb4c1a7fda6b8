"""The rules that each fast method handles. For any other it is a relaxation, or steps aside."""

from dataclasses import dataclass

from lsopt.plant.instance import Instance
from lsopt.rules.catalogue import rules_in_use

_SINGLE_LEVEL = frozenset({"overtime", "final_state", "safety_stock", "min_lot", "firm_quantity"})
_FLOWS = frozenset({"components", "lead_time", "receipts", "lost_sales"})


@dataclass(frozen=True)
class Ability:
    handles: frozenset[str]
    relaxes: bool = False  # it only proves bounds, and those hold under a rule that only restricts

    def obstacles(self, instance: Instance) -> list[str]:
        """The rules in use that make it step aside."""
        return [
            rule.name
            for rule in rules_in_use(instance)
            if rule.name not in self.handles and not (self.relaxes and rule.only_restricts)
        ]

    def suits(self, instance: Instance) -> bool:
        return not self.obstacles(instance)


ANNEALING = Ability(_SINGLE_LEVEL)  # on the network; on the matrix it keeps any rule
# Row pricing must know what enters a balance or opens a lot. It prices the rows of any other rule.
ROW_PRICING = Ability(_SINGLE_LEVEL | _FLOWS | {"carry_over"}, relaxes=True)
SUBPLANTS = Ability(_SINGLE_LEVEL)
# Its plan is verified, so a rule that only restricts can at worst make it useless.
GREEDY = Ability(_SINGLE_LEVEL | _FLOWS | {"carry_over"}, relaxes=True)
PRICING = Ability(_SINGLE_LEVEL, relaxes=True)
PACKING = Ability(_SINGLE_LEVEL, relaxes=True)
VARIABLE_COST_BOUND = Ability(_SINGLE_LEVEL, relaxes=True)
# The (l,S) and the rounding cuts, in physical stock and in echelon stock.
STOCK_CUTS = Ability(_SINGLE_LEVEL | {"carry_over"}, relaxes=True)
ECHELON_CUTS = Ability(STOCK_CUTS.handles | _FLOWS, relaxes=True)
OVERTIME_CUTS = Ability(_SINGLE_LEVEL | _FLOWS, relaxes=True)
