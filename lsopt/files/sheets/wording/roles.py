"""The columns of an export that are neither keys nor values, and yet change what a row means."""

from __future__ import annotations

from functools import lru_cache

from lsopt.files.sheets.wording.headings import LABELLING, plain_words, spellings, words

# Where a table has several columns of one role, the earliest name here comes first.
_ROLES = {
    "order": "order, order no, order number, order id, order ref, order reference, order line, "
    "sales order, sales order no, sales order number, sales order id, sales document, sales doc, "
    "so, so no, so number, purchase order, purchase order no, purchasing document, po, po no, "
    "po number, work order, production order, manufacturing order, document, document no, "
    "document number, vbeln, ebeln, auftrag, auftragsnummer, bestellung",
    "line": "line, line no, line number, position, pos, schedule line, item, "
    "customer, customer name, customer no, client, sold to party, supplier, vendor, kunde, posnr",
    "document": "id, name, reference, ref",
    "site": "site, plant, location, warehouse, factory, facility, branch, company, depot, "
    "storage location, source warehouse, delivery warehouse, werks, werk, standort, version, "
    "scenario, revision, bom, bom no, bom id, alternative bom, alternative, production version, "
    "routing, routing no, group counter",
    "status": "status, order status, line status, item status, document status, "
    "overall status, delivery status, system status, order state, so status, po status, "
    "bom status, auftragsstatus, statut, estado",
    "dead_if": "cancelled, canceled, is cancelled, closed, is closed, deleted, deletion flag, "
    "deletion indicator, delivery completed, disabled, inactive, rejected, reason for rejection, "
    "rejection reason, abgru, loekz",
    "dead_unless": "active, is active, is default, docstatus",
    "year": "year, fiscal year, calendar year, fy, yr, jahr, gjahr, annee, ano, anno, jaar",
    "step": "step, step no, step number, operation no, operation number, op no, op, op seq, "
    "operation seq, operation sequence, routing step, process step, vornr, vorgang, stage",
    "operation": "operation, operation id, operation code, operation per activity, activity, "
    "arbeitsgang, process, sequence, sequence id, sequence no, seq, seq no",
    "open": "open qty, open quantity, pending qty, pending quantity, remaining qty, "
    "remaining quantity, outstanding qty, outstanding quantity, qty to deliver, "
    "quantity to deliver, qty to receive, quantity to receive, still to be delivered, "
    "offene menge",
    "quantity": "qty, quantity, order qty, order quantity, ordered qty, ordered quantity, "
    "qty ordered, quantity ordered, ordered, product uom qty, product qty, scheduled quantity, "
    "kwmeng, menge, auftragsmenge, quantite, cantidad",
    "done": "delivered qty, delivered quantity, qty delivered, quantity delivered, delivered, "
    "delivery quantity, shipped qty, shipped quantity, qty shipped, quantity shipped, shipped, "
    "received qty, received quantity, qty received, quantity received, received",
    "unit": "uom, unit, unit of measure, sales unit, base unit, base unit of measure, meins, vrkme",
    "base": "base quantity, base qty, bom quantity, bom qty, output quantity, output qty, "
    "parent quantity, parent qty, batch quantity, per quantity, bmeng, bmsch, basismenge, "
    "batch size",
    "scrap": "scrap, scrap share, scrap rate, scrap factor, component scrap, waste, ausch, "
    "ausschuss",
    "price": "purchase price, buying price, supplier price, vendor price, last purchase rate, "
    "cost price, standard price, standard cost, moving average price, valuation rate, "
    "unit price, price, cost, einkaufspreis",
    "order_cost": "order cost, ordering cost, cost per order",
}
_INDEX = {
    spelling: (role, rank)
    for role, names in _ROLES.items()
    for rank, spelling in enumerate(spellings(names))
}

LOOSE = 100  # the rank of a heading such as Plant code, which is a known one and a word more
_OF_MONEY = {"billing", "invoice", "invoicing", "payment", "credit", "customer"}

_LIVE = (
    "open, confirmed, released, approved, accepted, firm, firmed, fixed, planned, scheduled, new, "
    "created, booked, entered, submitted, ordered, active, live, pending, outstanding, overdue, "
    "late, backorder, backordered, forecast, sale, sales order, purchase, purchase order, "
    "to deliver, to deliver and bill, to receive, to receive and bill, not delivered, "
    "not started, not yet processed, in progress, in process, in production, in transit, partial, "
    "partly delivered, partially delivered, partially shipped, partially received, "
    "partially processed, rel, crtd, offen, freigegeben, bestätigt, ouvert, abierto"
)
_DEAD = (
    "cancelled, canceled, cancel, closed, completed, complete, done, finished, delivered, "
    "fully delivered, shipped, fulfilled, received, fully received, invoiced, to bill, "
    "completely processed, rejected, void, voided, deleted, lost, expired, stopped, inactive, "
    "obsolete, archived, draft, quote, quotation, quotation sent, inquiry, rfq, rfq sent, teco, "
    "clsd, dlv, storniert, abgeschlossen, erledigt, geliefert, annulé, cancelado, cerrado"
)
_STATUSES = dict.fromkeys(spellings(_LIVE), True) | dict.fromkeys(spellings(_DEAD), False)
_FLAGS = dict.fromkeys(spellings("1, yes, y, x, true, ja, oui, si"), True)
_FLAGS |= dict.fromkeys(spellings("0, no, n, false, nein, non"), False)


@lru_cache(maxsize=1 << 12)
def role_of(heading: str) -> tuple[str, int]:
    """A key of the roles, or nothing, and the heading's rank among the names of that role."""
    if heading.lstrip().startswith("#"):
        return "", 0
    found = [word for word in plain_words(heading) if word != "percent"]
    if role := _INDEX.get("".join(found)):
        return role
    if "status" in found and _OF_MONEY.isdisjoint(found):
        return "status", LOOSE
    role = _INDEX.get("".join(word for word in found if word not in LABELLING), ("", 0))
    return (
        (role[0], LOOSE) if role[0] in ("order", "line", "site", "step", "operation") else ("", 0)
    )


def shows_statuses(heading: str, texts: list[str]) -> bool:
    """Whether a column is a status by its words, under a heading such as State or Stage."""
    known = [live for text in texts if (live := is_live(text)) is not None]
    return False in known and 2 * len(known) >= len(texts) and _OF_MONEY.isdisjoint(words(heading))


def is_live(status: str) -> bool | None:
    """Whether a row with this status is still to be planned; None if the word is unknown."""
    return _STATUSES.get("".join(words(status)))


def flag_of(text: str) -> bool | None:
    return _FLAGS.get("".join(words(text)))
