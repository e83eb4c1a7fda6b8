"""Choose the grid on which each product's sized lots are planned."""

import numpy as np

from lsopt.arrays import Floats
from lsopt.plant.instance import Instance
from lsopt.search.anatomy import mean_flow
from lsopt.search.pricing.priced_products import QUEUE, Products
from lsopt.search.pricing.sized_lots import GRID

_BINDING = 5  # periods of mean flow; a largest lot above it seldom matters
_DECIMALS = 1e4  # batch sizes are compared in whole parts of this
_MOST_EXACT_POINTS = 400
_MOST_TABLE_CELLS = 2e7


def with_grids(products: Products, instance: Instance, points: int) -> Products:
    """About so many points a product. With 0, only those made in whole batches get a grid."""
    lots, positions, product = products.lots, products.positions, instance.route_product
    usable = (
        np.isnan(lots["firm"])
        & (lots["most"] > 0)
        & (np.maximum(lots["setup"], lots["carried"]) >= 0)
    )

    def largest(values: Floats) -> Floats:
        most = np.zeros(len(positions))
        np.maximum.at(most, product, np.where(usable, values, 0).max(axis=1))
        return most

    room = positions["need"][:, -1] + positions["most_stock"][:, -1]
    top = np.maximum(
        (positions["need"] + positions["safety"]).max(axis=1), np.where(np.isfinite(room), room, 0)
    )
    top += largest(lots["least"])
    tight = lots["most"] < _BINDING * mean_flow(instance)[product, None]
    sized = (largest(lots["least"] + tight) > 0) & (top > 0)

    parts = np.rint(lots["step"] * _DECIMALS)
    whole = (parts < 2**53) & np.isclose(parts, lots["step"] * _DECIMALS, rtol=1e-13, atol=0)
    parts = np.where(usable & whole, parts, 0).astype(np.int64)
    common = np.zeros(len(positions), dtype=np.int64)
    np.gcd.at(common, product, np.gcd.reduce(parts, axis=1))
    batch = common / _DECIMALS
    exact = (batch > 0) & (largest(1.0 * (parts == 0)) == 0) & ~positions["most_lost"].any(axis=1)
    rows = len(products.slopes) * (products.sources.shape[1] + 1) + 1
    affordable = int(_MOST_TABLE_CELLS / rows)
    exact &= top <= batch * min(max(points, _MOST_EXACT_POINTS), affordable)

    points = min(points, affordable)
    wanted = np.maximum(top, 1e-9) / max(points, 1)
    unit = np.where(batch >= wanted, batch, 1)  # whole data lie on a grid that divides 1
    width = np.where(unit >= wanted, unit / np.floor(np.maximum(unit / wanted, 1)), wanted)
    is_whole = (positions["need"] % 1 == 0).all(axis=1) & (wanted <= 1) & (batch % 1 == 0)
    width = np.where(exact, batch, np.where(is_whole, 1, width))
    grids = np.zeros(len(positions), GRID)
    used = sized & (exact | (points > 0))
    grids["width"], grids["exact"] = width * used, exact
    grids["points"] = np.where(used, np.ceil(top / width) + 2, 0)
    most = int(grids["points"].max())
    return products._replace(grids=grids, table=np.zeros((rows, most)), queue=np.zeros(most, QUEUE))
