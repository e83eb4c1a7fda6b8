import pytest

from lsopt.files.sheets.reader import read_tables
from tests.files.sheets.plant import CLEAN, expected, folder, refusal

DEMAND, ROUTINGS, CAPACITY = CLEAN["demand"], CLEAN["routings"], CLEAN["capacity"]
LONG = "item,period,qty\nCrème,3,2500\n007,3,30.5\nCrème,1,10\n007,1,1200\nCrème,2,20"
IN_MINUTES = "product,machine,min/unit,setup (min)\n007,Oven,3,90\nCrème,Oven,15,120\n"
IN_MINUTES += "Crème,Mixer,7.5,0"

SAME = {
    "clean": {},
    "semicolons": {"demand": "product;1;2;3\n007;1.200;0;30,5\nCrème;10;20;2.500"},
    "mark shown by another file": {
        "products": "product;holding_cost\n007;0,5\nCrème;1,25",
        "demand": "product;1;2;3\n007;1.200;0;305e-1\nCrème;10;20;2.500",
    },
    "quoted semicolons": {
        "products": 'product,"a;b",holding_cost\n007,"c;d",0.5\nCrème,"e;f",1.25'
    },
    "tabs": {"demand": DEMAND.replace(",", "\t")},
    "sep line": {"demand": "sep=|\r\n" + DEMAND.replace(",", "|")},
    "thousands": {"demand": 'product,1,2,3\n007,"1,200", - ,30.5\nCrème,10,20,2\u202f500'},
    "currency": {"products": "product,Holding cost (€ per unit)\n007,€ 0.50\nCrème,$1.25"},
    "headings": {"products": " SKU ,Storage Costs\n007,0.5\nCrème,1.25"},
    "code column": {"products": "Name,Code,HoldingCost\nBond,007,0.5\nCream,Crème,1.25"},
    "titles": {"demand": "Demand plan\nProduct:,all\nPeriod,2027\n,,,\n" + DEMAND},
    "margins": {"demand": "\n,product,1,,2,3,\n,007,1200,,,30.5,\n\n,Crème,10,,20,2500,\n,,,"},
    "totals row": {"demand": DEMAND + "\nTOTAL,1210,20,2530.5"},
    "totals in routings": {"routings": ROUTINGS + "\nTotal,,32,3.5"},
    "named totals": {"capacity": CAPACITY + "\nTotal hours,48,56,56"},
    "bare totals": {"demand": DEMAND + "\n,1210,20,2530.5"},
    "totals column": {"demand": "product,1,2,3,Total\n007,1200,0,30.5,1230.5\nCrème,10,20,2500,9"},
    "subtotals": {"demand": LONG + "\nCrème total,,2530\n007,Total,1230.5"},
    "footer": {"demand": DEMAND + "\nSource: sales"},
    "footer of a list": {"products": CLEAN["products"] + "\n\nSource: ERP"},
    "page header": {"demand": DEMAND.replace("\nCrème", "\nproduct,1,2,3\nCrème")},
    "extra columns": {
        "products": "product,notes,supplier,price,holding_cost\n007,a,1,2,0.5\nCrème,,3,4,1.25"
    },
    "yearly demand": {"products": "sku,annual demand,holding_cost\n007,9,0.5\nCrème,9,1.25"},
    "extra files": {"notes": "hello", "colours": "a,b\n1,2", "# setup_cots": "x"},
    "file names": {"demand": None, "Plant - Forecast 2027": DEMAND},
    "spelling of names": {"demand": "product,1,2,3\n7,1200,0,30.5\n CRE\u0300ME ,10,20,2500"},
    "code as formula": {"products": 'product,holding_cost\n="007",0.5\nCrème,1.25'},
    "long": {"demand": LONG},
    "periods down": {"capacity": "Period,Oven,Mixer\n1,40,8\n2,40,16\n3,32,24\nTotal,112,48"},
    "columns in any order": {"demand": "3,1,product,2\n30.5,1200,007,0\n2500,10,Crème,20"},
    "usual value and exceptions": {
        "machines": "machine,capacity\nOven,40\nMixer,8",
        "capacity": "machine,period,hours\nOven,3,32\nMixer,2,16\nMixer,3,24",
    },
    "minutes": {"routings": IN_MINUTES, "capacity": "Capacity (hours)\n" + CAPACITY},
    "units row": {
        "routings": "product,machine,rate,setup time\n,,per hour,min\n"
        "007,Oven,20,90\nCrème,Oven,4,120\nCrème,Mixer,8,0",
        "capacity": "Capacity in hours\n" + CAPACITY,
    },
}

REFUSED = {
    "demand.csv, cell B2: '1.200' could be 1200": {
        "demand": "product;1;2;3\n007;1.200;0;30\nCrème;10;20;25"
    },
    "demand.csv, row 2: 5 fields": {"demand": DEMAND.replace("1200", "1,200")},
    "demand.csv, row 3: 3 fields": {"demand": DEMAND.replace("10,20,", "10,")},
    "row 2: a quotation mark is not closed": {"demand": DEMAND.replace("30.5", '"30.5')},
    "cell B3: 'n/a' is not a number": {"demand": DEMAND.replace(",10,", ",n/a,")},
    "cell B3: demand must be finite and not negative": {"demand": DEMAND.replace(",10,", ",-1,")},
    "cell A4: product '007' is also in cell A2": {"demand": DEMAND + "\n007,1,1,1"},
    "cell A7: product '007', period '1' is also in cell A5": {"demand": LONG + "\n007,1,1200"},
    "'Crme' is not in products.csv; did you mean 'Crème'": {"demand": DEMAND.replace("è", "")},
    "cell A3: the product is missing": {"demand": DEMAND.replace("Crème", "")},
    "'7' could be '007' or '07'": {
        "products": CLEAN["products"] + "\n07,1",
        "demand": DEMAND.replace("007", "7"),
    },
    "cell A5: 'Total' could be a totals row or a product": {
        "routings": ROUTINGS + "\nTotal,Oven,5,1"
    },
    "cell A4: 'Total' could be a totals row": {
        "products": None,
        "routings": None,
        "demand": DEMAND + "\nTotal,5,6,7",
    },
    "cell D1: unknown column 'setup_tmie'": {"routings": ROUTINGS.replace("time", "tmie")},
    "cell C1: unknown column 'rtae'": {"routings": ROUTINGS.replace("rate", "rtae")},
    "cell D1: unknown column 'setup'": {"routings": ROUTINGS.replace("_time", "")},
    "unknown column 'avg setup time'": {"routings": ROUTINGS.replace("setup_", "avg setup ")},
    "unknown column 'min_lto'": {"products": "product,min_lto\n007,5 kg\nCrème,"},
    "cell A3: 'Total' could be a totals row": {
        "demand": DEMAND.replace("Crème", "Total,5,6,7\nCrème")
    },
    "cell D1: this column has numbers but no": {"routings": ROUTINGS.replace("setup_time", "")},
    "cell D1: a second column for rate": {"routings": ROUTINGS.replace("setup_time", "speed")},
    "cell C1: unknown column 'machne'": {"setup_cost": "product,value,machne\n007,5,Oven"},
    "routngs.csv: unknown table; rename it routings": {"routings": None, "routngs": ROUTINGS},
    "Sheet2.csv: unknown table, which seems to hold safety_stock": {
        "Sheet2": "product,safety stock\n007,5"
    },
    "no sheet or CSV file called capacity": {"capacity": None},
    "demand.csv: the table has a header but no rows": {"demand": "product,1,2,3"},
    "products.csv: the table is empty": {"products": ""},
    "cell C2: rate must be above 0": {"routings": ROUTINGS.replace(",20,", ",0,")},
    "cell C2: no rate or time per unit for '007'": {"routings": ROUTINGS.replace(",20,", ",,")},
    "cell D2: no capacity for 'Oven' in period '3'": {"capacity": CAPACITY.replace("32", "")},
    "demand.csv, row 1: no column for period '3'": {"demand": "product,1,2\n007,1,2"},
    "cell C2: this pair is not in the routings": {"min_lot": "product,machine,qty\n007,Mixer,5"},
    "its firm quantity needs a machine column": {"firm": "product,period,qty\nCrème,1,5"},
    "firm.csv, row 1: no column called product": {"firm": "machine,period,qty\nMixer,1,5"},
    "cell B2: a dash could be 0 or no backlog_cost": {"backlog_cost": "product,cost\n007,-"},
    "holding_cost is 0.5 here, but 2 elsewhere": {"holding cost": "product,cost\n007,2"},
    "not as a percentage": {"products": CLEAN["products"].replace("cost", "cost (%)")},
    "the heading says year": {"products": CLEAN["products"].replace("cost", "cost per year")},
    "state the capacity's unit": {"routings": IN_MINUTES.replace("(min)", "(h)")},
    "model must be standard or rgna": {"lsopt": "setting,value\nmodel,mine.py"},
}


@pytest.mark.parametrize("form", SAME)
def test_a_form_gives_the_clean_plant(tmp_path, form):
    assert read_tables(folder(tmp_path, **SAME[form])).checksum() == expected().checksum()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_encodings(tmp_path, encoding):
    assert read_tables(folder(tmp_path, encoding)).checksum() == expected().checksum()


@pytest.mark.parametrize("message", REFUSED)
def test_a_mistake_is_named_with_its_place(tmp_path, message):
    assert message in refusal(folder(tmp_path, **REFUSED[message]))


def test_problems_of_several_tables_come_together_and_a_flood_hides_none(tmp_path):
    message = refusal(
        folder(
            tmp_path,
            demand=DEMAND + "".join(f"\nP{i},1,2,3" for i in range(500)),
            routings=ROUTINGS.replace("time", "tmie"),
            capacity=CAPACITY.replace("32", "lots"),
        )
    )
    assert "502 problems" in message
    assert all(word in message for word in ("'P0'", "setup_tmie", "'lots'"))
    assert message.count("\n") < 20


def test_a_product_whose_name_starts_with_total_is_a_product(tmp_path):
    tables = {name: text.replace("Crème", "Total Care") for name, text in CLEAN.items()}
    plant = read_tables(folder(tmp_path, **tables))
    assert plant.products == ("007", "Total Care")
    assert plant.demand.tolist() == expected().demand.tolist()


def test_a_value_by_product_holds_on_all_its_machines_unless_a_table_is_more_exact(tmp_path):
    path = folder(
        tmp_path,
        products="product,holding_cost,setup cost\n007,0.5,3\nCrème,1.25,4",
        setup_cost="product,machine,period,cost\nCrème,Mixer,2,9",
    )
    assert read_tables(path).setup_cost.tolist() == [[3, 3, 3], [4, 4, 4], [4, 9, 4]]


def test_unknown_columns_of_numbers_are_named_in_a_note(tmp_path):
    plant = read_tables(folder(tmp_path, products="product,Lagerkosten\n007,0.5\nCrème,1.25"))
    assert plant.notes == ("products.csv: left out the column 'Lagerkosten'.",)
