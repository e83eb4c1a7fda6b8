"""The everyday names of tables and columns. Case, spaces, accents and plurals do not count."""

from lsopt.rules.catalogue import PARAMETERS, RULES

TIME_PER_UNIT = "time_per_unit"  # the inverse of the rate

# Where a table has several columns of one kind, the earliest name here is the key.
KEYS = {
    "product": "product, item, sku, article, part, product code, product id, product no, "
    "product number, item code, item id, item no, item number, sku code, sku id, part no, "
    "part number, article no, article number, material, material no, material number, "
    "product name, item name, artikel, produkt, produit, producto, produto, matnr, "
    "artikelnummer, materialnummer, internal reference, default code, product variant",
    "machine": "machine, resource, work center, work centre, line, machine code, machine id, "
    "machine no, resource id, production line, workstation, equipment, machine name, "
    "resource name, maschine, maquina, workcenter id, work center code, work center no, "
    "workstation name, arbpl, arbeitsplatz",
    "period": "period, week, wk, month, quarter, bucket, period no, period number, week no, "
    "week number, week start, week starting, week commencing, week ending, period start, "
    "due date, due, delivery date, requested delivery date, req delivery date, requested date, "
    "requested delivery, request date, required date, required by, requirement date, "
    "need date, need by date, need by, ship by, deliver by, "
    "promised date, promise date, commitment date, ship date, shipment date, shipping date, "
    "expected delivery date, expected arrival, expected date, arrival date, receipt date, eta, "
    "schedule date, scheduled date, date planned, liefertermin, lieferdatum, edatu, eindt, "
    "date, day, periode, periodo, woche, kw, monat, datum, fiscal period, posting period, "
    "calendar week, calendar month, start date",
    "parent": "parent, parent item, parent product, parent material, parent part, parent code, "
    "parent item code, parent item no, parent sku, assembly, assembly item, finished good, "
    "finished product, finished item, header material, production item, baugruppe",
    "component": "component, component item, component code, component id, component no, "
    "component number, component item code, component material, component part, bom component, "
    "child, child item, child part, child material, child code, ingredient, raw material, "
    "idnrk, komponente, composant, componente",
    "resource": "shared resource",
    "name": "code, id, name, label",  # stands for the key that its table needs
}

# Each parameter brings its own names.
VALUES = {name: f"{name}, {parameter.headings}" for name, parameter in PARAMETERS.items()}
VALUES[TIME_PER_UNIT] = (
    "time per unit, unit time, cycle time, processing time, process time, run time, "
    "production time, time per piece, time per item, operation time, machine time, "
    "duration per unit"
)

# Each rule brings the names of its tables.
_OF_RULES = [names for rule in RULES for names in rule.tables]
_COLUMNS_ONLY = {p.name for p in PARAMETERS.values() if p.is_sparse or p.names}

SETTINGS = "lsopt"
TABLES = {
    "products": "product, item, sku, article, part, material",
    "machines": "machine, resource, work center, work centre, line",
    "routings": "routing, route, compatible, compatibility, product machine",
    "periods": "period",
    SETTINGS: SETTINGS,
    **{name: words for name, words in VALUES.items() if name not in _COLUMNS_ONLY},
    "rate": "rate, production rate, run rate",
    **{names.table: names.plain for names in _OF_RULES if names.plain},
}

# Names that count only where no sheet has one of the names above.
LOOSE_TABLES = {
    "demand": "order, order book, order line, open order, sales order, sales order line, "
    "sales order item, open sales order, sale order, sale order line, customer order, "
    "customer demand, auftrag, auftrage, bedarf",
    **{names.table: names.loose for names in _OF_RULES if names.loose},
    "machines": "workstation, mrp workcenter, arbeitsplatz",
    "routings": "operation, bom operation, routing operation, operation resource, arbeitsplan",
    "products": "product template, product product, artikel",
    "capacity": "work center capacity, resource capacity, kapazitat",
}
SIGNS = {names.table: set(names.signs.split()) for names in _OF_RULES if names.signs}

# The value column of a table that is named after its parameter.
ANY_VALUE = "value, quantity, qty, amount, volume, unit, piece, time, cost, order"

# A column of numbers with one of these words may be meant as this parameter.
HINTS = {name: parameter.hints for name, parameter in PARAMETERS.items() if parameter.hints}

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
TABLE_FILLERS = "data, table, sheet, list, master, input, export, by"
SCALES = "percent, pct, thousand, million, k, 000, 1000, 100, x1000, keur, kusd"
