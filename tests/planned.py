"""A small plant with a plan whose stock, load and cost are worked out below."""

from dataclasses import replace

from lsopt.plant.plan import Lot, Plan
from lsopt.plant.result import Result, Step
from lsopt.plant.steps import step_name
from lsopt.rules.catalogue import blank_instance
from lsopt.rules.verifier import verify_standard

HOSTILE_NAMES = (
    "=SUM(A1)",
    "<b>bold</b>",
    "</script><script>window.attacked=1</script>",
    "<!--<script>",
    '"><img src=x onerror="window.attacked=1">',
    'it\'s, "quoted"; too',
    "'=guarded",
    "@home",
    "-1",
    "007",
    "7",
    " padded ",
    "padded",
    "two\nlines",
    "<r>x</r>",
    "_x0041_",
    "http://example.invalid/a",
    "Total",
    "Crème 漢字",
)


def bakery(periods=("1", "2", "3")):
    """The mixer cannot make rolls."""
    routes = [(0, 0), (0, 1), (1, 0)]
    instance = blank_instance(("Bread", "Rolls"), ("Oven", "Mixer"), periods, routes, "bakery")
    instance.demand[:] = [[10, 20, 30], [5, 5, 5]]
    instance.capacity[:] = [[40, 10, 40], [50, 50, 0]]
    instance.setup_cost[:] = 100
    instance.unit_cost[:] = 2
    instance.setup_time[:] = 1
    instance.holding_cost[:] = 1
    instance.backlog_cost[1] = 7
    instance.overtime_cost[0] = 3
    instance.safety_stock[0] = 4
    instance.shortfall_cost[0] = 5
    return instance


# Bread's stock is 20.5, 30, 0. Rolls are 5 late in period 1, then have 5 and 0 in stock.
# The oven's load is 31.5, 16 (6 of it overtime) and 0; the mixer's is 0, 30.5 and 0.
BAKERY_LOTS = [
    Lot("Bread", "Oven", 1, 1, 30.5),
    Lot("Bread", "Mixer", 2, 1, 29.5),
    Lot("Rolls", "Oven", 2, 1, 15.0),
]
BAKERY_COST = 300 + 150 + 55.5 + 35 + 18 + 20


def factory():
    """Bread takes half a unit of bought flour, on an oven that stays set up and needs a crew."""
    names = ("Bread", "Flour"), ("Oven", "Supplier"), ("Mon", "Tue", "Wed")
    instance = blank_instance(*names, [(0, 0), (1, 1)], "factory", resources=("Crew",))
    instance = replace(instance, usage=[[0, 0.5], [0, 0]])
    instance.demand[0] = [10, 34, 20]
    instance.capacity[:] = [[40, 30, 40], [1e6] * 3]
    instance.setup_cost[:] = 7
    instance.unit_cost[1] = 2
    instance.lead_time[1] = 1
    instance.receipts[1] = [5, 0, 10]
    instance.carry_over[0] = 1
    instance.lost_sale_cost[0] = 9
    instance.use_per_unit[0, 0] = 1
    instance.resource_limit[0, :2], instance.excess_cost[0] = [40, 20], 1
    return instance


# The oven is full on Tuesday, so 4 units of bread are lost, and the crew is 10 past its limit.
FACTORY_LOTS = [
    Lot("Bread", "Oven", 1, 1, 10.0),
    Lot("Bread", "Oven", 2, 0, 30.0),
    Lot("Bread", "Oven", 3, 0, 20.0),
    Lot("Flour", "Supplier", 1, 1, 15.0),
]


def two_steps():
    """A frame is sawn in step 10 and painted in step 20."""
    names = ("Frame", step_name("Frame", "10", "20")), ("Paint", "Saw"), ("1",)
    instance = replace(blank_instance(*names, [(0, 0), (1, 1)]), usage=[[0, 1], [0, 0]])
    instance.capacity[:], instance.demand[0] = 10, 4
    return instance, [Lot(*route, 1, 1, 4) for route in zip(*names[:2], strict=True)]


def named_plant(names, periods=("1", "2")):
    """Each name is a product and a machine. Its one lot is its position, plus a third."""
    instance = blank_instance(names, names, periods, [(k, k) for k in range(len(names))], names[0])
    instance.capacity[:] = 1e4
    instance.demand[:, 0] = 1
    instance.backlog_cost[:] = 1
    lots = [Lot(name, name, 1 + k % len(periods), 1, k + 1 / 3) for k, name in enumerate(names)]
    return instance, lots


def result_of(instance, lots, bound=None):
    plan = Plan.from_lots(instance, lots)
    verdict = verify_standard(instance, plan)
    cost = verdict.objective
    trace = [Step(0, 0.5, 2 * cost, 2 * cost, "rf", None), Step(1, 2, cost, cost, "drop", bound)]
    return Result(plan, verdict.costs, bound, trace=trace, seconds=3)
