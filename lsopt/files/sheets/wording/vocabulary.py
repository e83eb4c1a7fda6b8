"""The everyday names of tables and columns. Case, spaces, accents and plurals do not count."""

TIME_PER_UNIT = "time_per_unit"  # the inverse of the rate

# Where a table has several columns of one kind, the earliest name here is the key.
KEYS = {
    "product": "product, item, sku, article, part, product code, product id, product no, "
    "product number, item code, item id, item no, item number, sku code, sku id, part no, "
    "part number, article no, article number, material, material no, material number, "
    "product name, item name, artikel, produkt, produit, producto, produto",
    "machine": "machine, resource, work center, work centre, line, machine code, machine id, "
    "machine no, resource id, production line, workstation, equipment, machine name, "
    "resource name, maschine, maquina",
    "period": "period, week, wk, month, quarter, bucket, period no, period number, week no, "
    "week number, week start, week starting, week commencing, week ending, period start, "
    "date, due date, day, periode, periodo, woche, kw, monat, datum",
    "name": "code, id, name, label",  # stands for the key that its table needs
}

VALUES = {
    "demand": "demand, forecast, sales forecast, demand forecast, requirement",
    "capacity": "capacity, available, available capacity, available time, "
    "time available, machine capacity",
    "rate": "rate, production rate, run rate, output rate, speed, throughput, output",
    TIME_PER_UNIT: "time per unit, unit time, cycle time, processing time, process time, "
    "run time, production time, time per piece, time per item",
    "setup_cost": "setup cost, changeover cost, fixed cost, cost per setup, cost per changeover",
    "setup_time": "setup time, changeover time, setup duration, time per setup",
    "unit_cost": "unit cost, variable cost, production cost, cost per unit, cost per piece",
    "holding_cost": "holding cost, inventory cost, storage cost, carrying cost, stock cost, "
    "inventory holding cost, stock holding cost",
    "backlog_cost": "backlog cost, backorder cost, late cost, lateness cost, late penalty, "
    "backlog penalty, backorder penalty, backlogging cost",
    "overtime_cost": "overtime cost, overtime rate",
    "initial_stock": "initial stock, opening stock, starting stock, start stock, current stock, "
    "initial inventory, opening inventory, starting inventory, beginning inventory, "
    "on hand, stock on hand, on hand stock, in stock, stock, inventory",
    "initial_backlog": "initial backlog, opening backlog, starting backlog, initial backorder, "
    "opening backorder, past due",
    "final_stock": "final stock, closing stock, ending stock, end stock, final inventory, "
    "closing inventory, ending inventory",
    "final_backlog": "final backlog, closing backlog, ending backlog, end backlog",
    "safety_stock": "safety stock, minimum stock, min stock, buffer stock, safety inventory",
    "shortfall_cost": "shortfall cost, shortfall penalty, safety stock cost, safety stock penalty",
    "min_lot": "min lot, minimum lot, min lot size, minimum lot size, min batch, minimum batch, "
    "min batch size, minimum batch size, min run, minimum run, moq, minimum order quantity",
    "firm_quantity": "firm quantity, firm, firm qty, firm order, firm production, "
    "firm planned order, fixed quantity, frozen quantity",
}

SETTINGS = "lsopt"
TABLES = {
    "products": "product, item, sku, article, part, material",
    "machines": "machine, resource, work center, work centre, line",
    "routings": "routing, route, compatible, compatibility, product machine",
    "periods": "period",
    SETTINGS: SETTINGS,
    **{name: words for name, words in VALUES.items() if name != "rate"},
    "rate": "rate, production rate, run rate",
}

# The value column of a table that is named after its parameter.
ANY_VALUE = "value, quantity, qty, amount, volume, unit, piece, time, cost, order"

# A column of numbers with one of these words was meant as one of these parameters.
HINTS = {
    "setup": ("setup_cost", "setup_time"),
    "changeover": ("setup_cost", "setup_time"),
    "holding": ("holding_cost",),
    "carrying": ("holding_cost",),
    "backlog": ("backlog_cost", "initial_backlog"),
    "backorder": ("backlog_cost", "initial_backlog"),
    "shortage": ("backlog_cost", "shortfall_cost"),
    "penalty": ("backlog_cost", "shortfall_cost"),
    "overtime": ("overtime_cost",),
    "safety": ("safety_stock",),
    "shortfall": ("shortfall_cost",),
    "lot": ("min_lot",),
    "batch": ("min_lot",),
    "initial": ("initial_stock",),
    "opening": ("initial_stock",),
}

# A heading with one of these words is for people alone.
REMARKS = (
    "note, comment, remark, description, supplier, customer, category, group, family, status, "
    "owner, price, weight, colour, color, barcode, ean, location, updated, type, uom, old, copy, "
    "readme, instruction, average, avg, lead, value, no, number, margin, revenue"
)
TOTALS = (
    "total, subtotal, grand total, sum, overall, summe, gesamt, gesamtergebnis, totale, totaal, "
    "somme, suma, total general, итого, 合计, 合計"
)

TIME_UNITS = {
    "second": "s, sec, second",
    "minute": "min, minute",
    "hour": "h, hr, hour, std",
    "shift": "shift",
    "day": "day, daily",
    "week": "week, wk, weekly",
    "month": "month, monthly",
    "year": "year, yr, annual, yearly, annum",
}
# Words beside a column's name that leave its meaning alone.
FILLERS = (
    "per, in, of, a, the, each, unit, piece, pc, item, qty, quantity, level, period, kg, t, ton, "
    "tonne, l, litre, liter, case, pallet, eur, euro, usd, dollar, gbp, chf"
)
TABLE_FILLERS = "data, table, sheet, list, master, input, export"
SCALES = "percent, pct, thousand, million, k, 000, 1000, 100, x1000, keur, kusd"
