from pathlib import Path

import numpy as np
import openpyxl
import pytest

import lsopt
from tests.files.sheets.workshop import WEEKS, read, refusal

PARTS = "product,holding_cost\nDoor,3\nShelf,1\nHinge,0.5"
BILL = "parent,component,quantity\nDoor,Shelf,0.5\nDoor,Hinge,3"
BILLS = {
    "plain": {"bom": BILL},
    "item and parent": {"Bill of materials": "Item,Qty per,Assembly\nShelf,0.5,Door\nHinge,3,Door"},
    "scrap": {"bom": "Parent,Child,Qty,Scrap\nDoor,Shelf,0.4,25%\nDoor,Hinge,2,0.5"},
    "SAP": {
        "BOM": "Material,Base quantity,Item,Component,Component quantity,Component scrap (%)\n"
        "Door,10,10,Shelf,4,25\nDoor,10,20,Hinge,10,\nDoor,10,30,Hinge,20,"
    },
    "ERPNext": {
        "BOM": "ID,Item,Quantity,Is Default,Item Code (Items),Qty (Items),Rate (Items)\n"
        "B-1,Door,2,1,Shelf,1,7\n,,,,Hinge,6,2\nB-2,Door,1,0,Shelf,9,7\n,,,,Hinge,9,2"
    },
    "Odoo": {
        "mrp.bom": "Product,Quantity,BoM Lines/Component,BoM Lines/Quantity\n"
        "Door,2,Shelf,1\n,,Hinge,6"
    },
}
FAMILIES = "product,family\nDoor,Oak\nShelf,Pine"
REFUSED = {
    "bom.csv, cell C": {"bom": "parent,component,quantity\nDoor,Shelf,1\nShelf,Door,1"},
    "cell B3: component 'Hinge' is not in products.csv": {"bom": BILL},
    "cell C2: the quantity is missing": {"bom": "parent,component,quantity\nDoor,Shelf,"},
    "cell A2: the product is missing": {"bom": "parent,component,quantity\n,Shelf,1"},
    "no column called parent": {"bom": "level,component,quantity\n1,Shelf,1"},
    "cell D2: a scrap share must be below 100%": {"bom": "parent,child,qty,scrap\nDoor,Shelf,1,5"},
    "cell D2: a base must be above 0": {"bom": "parent,child,qty,base qty\nDoor,Shelf,1,0"},
    "differ in the column 'version'": {
        "products": PARTS,
        "bom": "parent,child,qty,version\nDoor,Shelf,1,A\nDoor,Hinge,1,B",
    },
    "Sheet3.csv: unknown table; rename it bom": {"Sheet3": BILL},
    "cell B2: lead_time must be a whole number": {"lead time": "product,value\nDoor,1.5"},
    "cell B2: carry_over must be yes or no": {"machines": "machine,carry over\nMill,?\nPress,"},
    "initial setup.csv, cell C3": {
        "machines": "machine,carry over\nMill,yes\nPress,no",
        "initial setup": "product,machine,value\nDoor,Mill,1\nShelf,Mill,1",
    },
    "cell C3: this pair is not in the routings": {
        "machines": "machine,carry over,current setup\nMill,1,\nPress,1,Door"
    },
    "cell B1: receipts need a period": {"products": "product,on order\nDoor,5\nShelf,"},
    "cell A2: family 'Oka' is not in products.csv": {
        "products": FAMILIES,
        "family setups": "family,setup cost\nOka,5",
    },
    "no product is in the family 'Pien'; did you mean 'Pine'": {
        "products": FAMILIES,
        "families": "family,setup cost\nOak,5\nPien,5",
    },
    "cell A2: resource 'Crow' is not in resources.csv; did you mean 'Crew'": {
        "resources": "resource,limit\nCrew,5",
        "resource use": "resource,use per setup\nCrow,1",
    },
}


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("name", BILLS)
def test_a_bill_of_materials(tmp_path, name, form):
    instance = read(tmp_path, {"products": PARTS, **BILLS[name]}, form)
    assert instance.usage.toarray() == pytest.approx(np.array([[0, 0.5, 3], [0] * 3, [0] * 3]))


def test_a_cell_shown_in_percent_is_a_share(tmp_path):
    read(tmp_path, {"bom": "parent,child,qty,Scrap %\nDoor,Shelf,2,0.25"}, "xlsx")
    path = next(tmp_path.rglob("*.xlsx"))
    book = openpyxl.load_workbook(path)
    book["bom"]["D2"].number_format = "0%"
    book.save(path)
    assert lsopt.read(path).usage[0, 1] == 2.5


@pytest.mark.parametrize("message", REFUSED)
def test_a_mistake_is_named_with_its_place(tmp_path, message):
    assert message in refusal(tmp_path, REFUSED[message])


def test_a_component_without_a_routing_is_bought(tmp_path):
    products = (
        "Item,Holding cost,Price,Order cost,Lead time (days),Minimum order qty,On hand\n"
        "Door,3,on request,,,,\nShelf,1,12,,,,\nHinge,0.5,2,15,5,100,30"
    )
    tables = {"products": products, "bom": "parent,component,quantity\nDoor,Hinge,3"}
    tables |= {"resources": "resource,limit,use per setup\nCrew,2,1"}
    instance = read(tmp_path, tables)
    assert "Bought, as no machine makes them: 'Hinge'." in instance.notes
    assert instance.use_per_setup.tolist() == [[1, 1, 1, 0]]
    result = lsopt.solve(instance, algo="mip")
    assert [lot for lot in result.plan if lot.product == "Hinge"] == [
        ("Hinge", "Supplier", 2, 1, pytest.approx(100))
    ]
    assert result.objective == pytest.approx(2 * 50 + 20 + 15 + (15 + 200 + 25 * 0.5))


def test_a_chain_of_5000_levels_is_read_or_refused_with_its_place(tmp_path):
    bill = "".join(f"\nP{level},P{level + 1},1" for level in range(5000))
    routings = "".join(f"\nP{level},Mill" for level in range(5000))
    tables = {"products": None, "bom": f"parent,component,quantity{bill}"}
    tables |= {
        "routings": f"product,machine{routings}",
        "demand": f"item,date,qty\nP0,{WEEKS[0]},1",
    }
    assert read(tmp_path, tables).levels.max() == 5000


def test_purchase_orders_are_receipts(tmp_path):
    orders = (
        "PO,Supplier,Item,Expected arrival,Quantity,Received,Status\n1,A,Door,2027-04-01,5,1,Open\n"
        "2,A,Door,2027-05-04,2,,Open\n3,B,Shelf,2027-05-12,7,,Open\n4,B,Shelf,2027-05-12,9,,Draft"
    )
    instance = read(tmp_path, {"Purchase orders": orders})
    assert instance.receipts.tolist() == [[6, 0, 0], [0, 7, 0]]


@pytest.mark.parametrize(
    "tables",
    [
        {"products": FAMILIES, "families": "family,machine,setup cost\nOak,,9\nOak,Press,4"},
        {
            "families": "family,product\nOak,Door\nPine,Shelf",
            "family setup cost": "family,Mill,Press\nOak,9,4",
        },
    ],
)
def test_families(tmp_path, tables):
    instance = read(tmp_path, tables)
    assert (instance.families, instance.family.tolist()) == (("Oak", "Pine"), [0, 1])
    assert instance.family_setup_cost.tolist() == [[9, 4], [0, 0]]


def test_what_has_no_effect_leaves_the_instance_as_it_was(tmp_path):
    tables = {
        "products": "product,holding_cost,family,price,usage\nDoor,3,Oak,5,2\nShelf,1,Pine,6,1",
        "resources": "resource,lead time\nMill,1\nPress,2",
    }
    instance = read(tmp_path, tables)
    assert instance.checksum() == read(tmp_path, {}).checksum()
    assert "products.csv: left out the columns 'family', 'price' and 'usage'." in instance.notes


@pytest.mark.parametrize(
    "limits",
    [
        "resource,{},{},{}\nCrew,5,5,2\nStore,80,80,80".format(*WEEKS),
        f"resource,date,capacity\nCrew,,5\nCrew,{WEEKS[2]},2\nStore,,80",
    ],
)
def test_shared_resources(tmp_path, limits):
    use = (
        "resource,product,machine,use per setup,use per stock\n"
        "Crew,,,1,\nCrew,Shelf,Press,2,\nStore,Door,,,4"
    )
    instance = read(tmp_path, {"resources": limits, "resource use": use})
    assert instance.resource_limit.tolist() == [[5, 5, 2], [80, 80, 80]]
    assert instance.use_per_setup.tolist() == [[1, 1, 2], [0, 0, 0]]
    assert instance.use_per_stock.tolist() == [[0, 0], [4, 0]]


def test_a_machine_names_the_product_that_it_is_set_up_for(tmp_path):
    machines = "machine,stays set up,current setup\nMill,yes,Shelf\nPress,,"
    instance = read(tmp_path, {"machines": machines})
    assert (instance.carry_over.tolist(), instance.initial_setup.tolist()) == ([1, 0], [0, 1, 0])


def test_the_examples_hold_what_their_pages_say():
    examples = Path(__file__).parents[3] / "examples"
    factory = lsopt.read(examples / "factory.xlsx")
    assert factory.levels.tolist() == [0, 0, 0, 1, 1, 2, 2, 1]
    assert factory.machines == ("Filler", "Kettle", "Supplier")
    assert not any("left out" in note.lower() for note in factory.notes)
    this, following = (lsopt.read(examples / name) for name in ("orders", "orders-next-week"))
    assert this.periods[1:] == following.periods[:-1]
