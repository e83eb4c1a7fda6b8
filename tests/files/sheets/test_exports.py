import csv
from pathlib import Path

import pytest

import lsopt
from lsopt.files.plans.csv_file import write_plan_csv
from tests.files.sheets.workshop import PLAIN, WEEKS, order_book, read, refusal

EXPORTS = Path(__file__).parents[4] / "shared" / "inputs" / "exports"
ORDERS = order_book("Order,Item,Due date,Qty", "{n},{p},{d},{q}")
STATUS = "Order no,Item,Due date,Qty,Status", "{n},{p},{d},{q},Confirmed"
SITES = order_book(
    "Order no,Plant,Item,Due date,Qty", "{n},Oslo,{p},{d},{q}", "9,Bergen,Door,2027-05-05,7"
)
CONSTANT = "machine,capacity\nMill,30\nPress,10"
DAILY = "\n".join(
    f"{machine},2027-05-{monday + day:02},{hours / 5}"
    for machine, weeks in (("Mill", (30, 20, 30)), ("Press", (10, 10, 10)))
    for monday, hours in zip((3, 10, 17), weeks, strict=True)
    for day in range(5)
)
STEPS = (
    "Item,{},Work center,Rate,Setup cost\n"
    "Door,{},Mill,2,50\nDoor,{},Press,5,10\nDoor,{},Mill,10,5\nShelf,{},Mill,5,20"
)
NUMBERED = STEPS.format("Operation", 10, 20, 20, 10)

# Each with a part of the note that it must leave.
SAME = {
    "order book": ({"demand": ORDERS}, "added up 2 rows (3-4)"),
    "no order numbers": ({"demand": order_book("SKU,Date,Qty", "{p},{d},{q}")}, "put each date"),
    "a table by week": (
        {
            "demand": order_book(
                "Item,Order date,Requested delivery,Qty", "{p},2027-01-01,{d},{q}"
            ),
            "capacity": None,
            "Capacity by week": PLAIN["capacity"],
        },
        "left out the column 'Order date'",
    ),
    "late line": ({"demand": ORDERS + "\n9,Door,2027-05-24,5"}, "left out row 7, dated after"),
    "dead orders": (
        {"demand": order_book(*STATUS, "8,Door,2027-05-04,5,canceled", "9,Gone,,5,Draft")},
        "left out 2 rows (7-8), where 'Status' is 'canceled' or 'Draft'",
    ),
    "a status under any heading": (
        {"demand": order_book("Item,Ship by,Qty,Stage", "{p},{d},{q},Open", "Door,,3,Cancelled")},
        "where 'Stage' is 'Cancelled'",
    ),
    "columns that only look like a status": (
        {
            "demand": order_book(
                "Item,Date,Customer requested date,Quantity needed,State,Invoice status",
                "{p},2027-01-01,{d},{q},Ohio,Invoiced",
            )
        },
        "left out the columns 'Date', 'State' and 'Invoice status'",
    ),
    "ERPNext's operations": (
        {
            "routings": "Item,Operation,Workstation,Operation Time,Batch Size,Hour Rate,"
            "Setup cost\n"
            "Door,Cut,Mill,5,10,9,50\nShelf,Cut,Mill,2,10,9,20\nShelf,Cut,Press,1,4,9,30"
        },
        "left out the column 'Hour Rate'",
    ),
    "partly delivered": (
        {"demand": order_book("SO,Item,Due,Qty,Delivered Qty", "{n},{p},{d},1{q:02},100")},
        "took 'Delivered Qty' off",
    ),
    "open quantity": (
        {"demand": order_book("SO,Item,Due,Qty,Shipped,Open qty", "{n},{p},{d},99,1,{q}")},
        "left out the columns 'SO', 'Qty' and 'Shipped'",
    ),
    "ERPNext": (
        {
            "demand": None,
            "Sales Order": "ID,Date,Status,Item Code (Items),Delivery Date (Items),"
            "Quantity (Items),Rate (Items),Amount (Items)\n"
            "A,2027-04-01,To Deliver and Bill,Door,2027-05-04,10,9,90\n"
            ",,,Shelf,2027-05-11,40,2,80\n"
            "B,2027-04-02,Closed,Door,2027-05-04,3,9,27\n,,,Shelf,2027-05-11,4,2,8\n"
            "C,2027-04-03,To Deliver,Door,2027-05-18,25,9,225\n,,,Shelf,2027-05-18,15,2,30",
        },
        "left out 2 rows (4-5)",
    ),
    "Odoo": (
        {
            "demand": None,
            "sale.order": order_book(
                "Order Reference,Status,Delivery Date,Order Lines/Product,Order Lines/Quantity",
                "S0{n},Sales Order,{d} 14:30:00,[{p}] Oak {p},{q}",
            ),
        },
        "'Order Reference'",
    ),
    "frePPLe": (
        {
            "demand": order_book(
                "name,item,location,customer,due,quantity,status,priority",
                "D{n},{p},shop,C1,{d} 00:00:00,{q},open,10",
            )
        },
        "'priority'",
    ),
    "SAP": (
        {
            "demand": order_book(
                "Sales Document,Item,Material,Plant,Delivery Date,Order Quantity,"
                "Reason for Rejection",
                "500{n},10,{p},1000,{d},{q},",
                "5009,20,Door,1000,2027-05-04,4,Too expensive",
            )
        },
        "left out row 7",
    ),
    "field names below": (
        {"demand": ORDERS.replace("\n", "\nsales_order,item_code,delivery_date,qty\n", 1)},
        "row 2 as more headings",
    ),
    "weeks above dates": (
        {"capacity": PLAIN["capacity"].replace("\n", "\n,W18,W19,W20\n", 1)},
        "row 2 as more headings",
    ),
    "matrices": (
        {
            "routings": None,
            "rates": "Item,Mill,Press\nDoor,2,-\nShelf,5,4",
            "setup cost": "Machine,Door,Shelf\nMill,50,20\nPress,0,30",
        },
        "with the products across",
    ),
    "marked pairs": (
        {
            "routings": "Item,Mill,Press\nDoor,x,\nShelf,x,x",
            "time per unit": "Item,Mill,Press\nDoor,0.5,\nShelf,0.2,0.25",
            "setup cost": "Item,Mill,Press\nDoor,50,\nShelf,20,30",
        },
        "with the machines across",
    ),
    "one step with alternatives": (
        {
            "routings": "Item,Step,Machine,Base qty,Run time,Setup cost,Remark\n"
            "Door,10,Mill,10,5,50,a\nShelf,10,Mill,100,20,20,\nShelf,0010,Press,4,1,30,"
        },
        "divided 'Run time' by 'Base qty'",
    ),
    "other sheets": ({"notes": "hello", "Colours": "a,b\n1,2"}, "Left out "),
    "totals": ({"demand": PLAIN["demand"] + "\nTotal,10,40,40"}, "left out row 4 as totals"),
}

REFUSED = {
    "cell E7: unknown status 'On hold'; write Open or Cancelled, or name all that count: "
    '"pick=[Status:Confirmed,Status:On hold]"': {
        "demand": order_book(*STATUS, "9,Door,2027-05-04,1,On hold")
    },
    "column 'Plant' ('Oslo' and 'Bergen'): add them up with add_up=Plant, or pick one with "
    "pick=Plant:Oslo": {"demand": SITES},
    "the rows differ in the column 'Shift'": {
        "capacity": f"Machine,Shift,Date,Hours\nMill,a,{WEEKS[0]},1\nMill,b,{WEEKS[0]},2"
    },
    "1 to 6 days apart, so they are not the periods": {
        "demand": ORDERS.replace("05-19", "05-17"),
        "capacity": CONSTANT,
    },
    "'05/06/2027' could have the day or the month first": {
        "demand": "Item,Date,Qty\nDoor,05/06/2027,1\nDoor,05/04/2027,1\nDoor,01/01/2027,1"
    },
    "'Shelf' is counted in 'pcs' and 'box'": {
        "demand": order_book("Item,Date,Qty,UoM", "{p},{d},{q},pcs", "Shelf,2027-05-04,1,box")
    },
    "demand.csv: no row is left": {"demand": order_book(*STATUS).replace("Confirmed", "Closed")},
    "cell B3: the step is missing": {"routings": STEPS.format("Step", 10, "", 30, "")},
    "cell C1: machine 'Pres' is not in": {"routings": None, "rate": "Item,Mill,Pres\nDoor,1,2"},
    "cell B2: mark a pair with x": {"routings": "Item,Mill,Press\nDoor,2,\nShelf,5,4"},
    "no column called product": {"demand": f"Date,Demand\n{WEEKS[0]},5"},
    "several steps of this product use this machine": {
        "routings": NUMBERED,
        "firm": f"product,machine,period,qty\nDoor,Mill,{WEEKS[0]},5",
    },
}


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("name", SAME)
def test_an_export_gives_the_plain_workshop_and_says_how(tmp_path, name, form):
    tables, note = SAME[name]
    instance = read(tmp_path, tables, form)
    assert instance.checksum() == read(tmp_path, {}).checksum()
    assert note in " ".join(instance.notes)


def test_titles_are_noted_after_what_changes_the_plan(tmp_path):
    notes = read(tmp_path, {"products": "Items\n" + PLAIN["products"], "demand": ORDERS}).notes
    assert len(notes) > 1 and notes[-1].endswith("as a title.")


def test_plain_tables_need_no_note(tmp_path):
    assert read(tmp_path, {}).notes == ()


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_unclear_gets_a_message(tmp_path, message):
    assert message in refusal(tmp_path, REFUSED[message])


@pytest.mark.parametrize("name", PLAIN)
@pytest.mark.parametrize("long", [False, True])
def test_a_transposed_table_alone_is_blamed(tmp_path, name, long):
    tables = PLAIN | ({"demand": ORDERS.replace("Order,", "#,")} if long else {})
    rows = [line.split(",") for line in tables[name].split("\n")]
    turned = "\n".join(map(",".join, zip(*rows, strict=True)))
    message = refusal(tmp_path, tables | {name: turned})
    assert f"{name}.csv: the table is transposed" in message and "\n" not in message


def test_lines_before_the_first_period_are_past_due(tmp_path):
    products = "product,past due\nDoor,1\nShelf,"
    early = "\n8,Door,2027-05-02,5\n9,Door,2026-01-01,2"
    instance = read(tmp_path, {"demand": ORDERS + early, "products": products})
    assert instance.initial_backlog.tolist() == [8, 0]
    assert instance.demand.tolist() == [[10, 0, 25], [0, 40, 15]]


@pytest.mark.parametrize(
    ("labels", "door"),
    [
        ("W18,W19,W20", [10, 0, 25]),
        ("2027-W17,2027-W18,2027-W19", [0, 10, 0]),
        ("Apr,May,Jun", [0, 35, 0]),
        ("2027-04-30,2027-05-31,2027-06-30", [0, 35, 0]),
    ],
)
def test_orders_go_into_the_periods_of_the_capacity(tmp_path, labels, door):
    capacity = PLAIN["capacity"].replace(",".join(WEEKS), labels)
    instance = read(tmp_path, {"demand": ORDERS, "capacity": capacity})
    assert (instance.periods, instance.demand[0].tolist()) == (tuple(labels.split(",")), door)


def test_a_week_that_is_named_by_its_end_holds_the_days_before(tmp_path):
    capacity = "Week ending,Mill,Press\n2027-05-09,1,1\n2027-05-16,1,1\n2027-05-23,1,1"
    instance = read(tmp_path, {"demand": ORDERS, "capacity": capacity})
    assert instance.demand.tolist() == [[10, 0, 25], [0, 40, 15]]


@pytest.mark.parametrize(
    ("length", "first", "count"),
    [("days", "2027-05-04", 20), ("week", WEEKS[0], 3), ("month", "May 2027", 1)],
)
def test_a_key_sets_the_periods(tmp_path, length, first, count):
    instance = read(tmp_path, {"demand": ORDERS, "capacity": CONSTANT}, period_length=length)
    assert (instance.periods[0], len(instance.periods)) == (first, count)
    assert instance.demand.sum(axis=1).tolist() == [35, 55]


@pytest.mark.parametrize("demand", [ORDERS, PLAIN["demand"]])
def test_a_daily_capacity_is_added_up_into_weeks(tmp_path, demand):
    tables = {"demand": demand, "capacity": f"machine,date,hours\n{DAILY}"}
    assert read(tmp_path, tables, period_length="week").checksum() == read(tmp_path, {}).checksum()


def test_sites_are_picked_or_added_up(tmp_path):
    plain = read(tmp_path, {})
    for pick in ("plant:oslo", ["Plant:Oslo"], {"Plant": "Oslo"}):
        assert read(tmp_path, {"demand": SITES}, pick=pick).checksum() == plain.checksum()
    stock = "Item,Plant,Qty\nDoor,Oslo,2\nDoor,Bergen,3"
    both = read(tmp_path, {"demand": SITES, "stock": stock}, add_up="Plant")
    assert (both.demand[0, 0], both.initial_stock[0]) == (17, 5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"pick": "Plant:Rome"}, "this column has 'Oslo' or 'Bergen'"),
        ({"pick": "Oslo"}, "as in Site:North"),
        ({"add_up": "Site"}, "which no table has"),
        ({"period_length": "year"}, "must be day, week or month"),
    ],
)
def test_a_key_that_fits_nothing_is_refused(tmp_path, keys, message):
    assert message in refusal(tmp_path, {"demand": SITES}, **keys)


def test_a_picked_status_counts(tmp_path):
    demand = order_book(*STATUS, "9,Door,2027-05-04,1,On hold")
    assert read(tmp_path, {"demand": demand}, pick="Status:On hold").demand.sum() == 1


@pytest.mark.parametrize(
    ("demand", "labels", "door"),
    [
        ("Item,Year,Week,Qty\nDoor,2027,1,5\nDoor,2026,53,4", "53 1", [4, 5]),
        ("Item,Year,Period,Qty\nDoor,2027,1,5\nDoor,2026,2,4", "2026-P2 2027-P1", [4, 5]),
        ("Item,FY,Quarter,Qty\nDoor,FY27,1,5\nDoor,FY26,Q4,4", "2026-Q4 2027-Q1", [4, 5]),
        ("Item,Year,1,2\nDoor,2026,1,2\nDoor,2027,3,", "2026-P1 2026-P2 2027-P1", [1, 2, 3]),
        (",2026,,2027\nItem,P1,P2,P1\nDoor,1,2,3", "2026-P1 2026-P2 2027-P1", [1, 2, 3]),
    ],
)
def test_the_year_orders_the_periods_and_is_named_where_needed(tmp_path, demand, labels, door):
    instance = read(tmp_path, {"demand": demand, "capacity": CONSTANT})
    assert (" ".join(instance.periods), instance.demand[0].tolist()) == (labels, door)


@pytest.mark.parametrize("demand", ["Week,Qty\n1,4\n2,5\nSource: ERP", "1,2\n4,5"])
def test_the_only_product_and_machine_need_no_column(tmp_path, demand):
    tables = {"products": None, "routings": "Item,Machine\nDoor,Mill", "demand": demand}
    instance = read(tmp_path, tables | {"capacity": "Week,Hours\n1,8\n2,9"})
    assert (instance.products, instance.machines) == (("Door",), ("Mill",))
    assert (instance.demand.tolist(), instance.capacity.tolist()) == ([[4, 5]], [[8, 9]])


@pytest.mark.parametrize(
    ("routings", "first", "last"),
    [
        (NUMBERED, "10", "20"),
        (STEPS.format("Activity name", "Cut", "Sand", "Sand", "Cut"), "Cut", "Sand"),
    ],
)
def test_a_lot_passes_every_step_under_its_own_name(tmp_path, routings, first, last):
    tables = {"routings": routings, "unit cost": "product,cost\nDoor,1"}
    lsopt.write(read(tmp_path, tables), tmp_path / "steps.dat")
    instance = lsopt.read(tmp_path / "steps.dat")
    result = lsopt.solve(instance, algo="mip")
    # Two lots of doors at 50 + 5, as holding 25 for two weeks costs more; one of shelves.
    assert result.objective == pytest.approx(2 * 55 + 35 + 20 + 15)
    write_plan_csv(instance, result.plan, tmp_path / "plan.csv")
    with (tmp_path / "plan.csv").open() as file:
        lots = {(row["product"], row["step"], row["period"]) for row in csv.DictReader(file)}
    doors = {("Door", step, period) for step in (first, last) for period in "13"}
    assert lots == {*doors, ("Shelf", "", "2")}
    assert lsopt.verify(instance, tmp_path / "plan.csv").feasible
    (tmp_path / "plan.csv").write_text("product,machine,period,quantity\nDoor,Mill,1,35")
    with pytest.raises(lsopt.InputError, match="give the step"):
        lsopt.verify(instance, tmp_path / "plan.csv")


@pytest.mark.skipif(not EXPORTS.is_dir(), reason="needs the shared exports")
@pytest.mark.parametrize(
    ("name", "cost"),
    [
        *((name, 550) for name in ("clean", "cancelled-orders", "year-and-period", "order-book")),
        *((name, 550) for name in ("rate-matrix", "two-header-rows")),
        ("routing-steps", 852),
        ("one-product", 250),
        ("bill-of-materials", 705),
    ],
)
def test_the_shared_exports_reach_their_optima(name, cost):
    assert lsopt.solve(EXPORTS / name, algo="mip").objective == pytest.approx(cost)
