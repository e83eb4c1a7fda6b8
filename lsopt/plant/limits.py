"""The largest inputs that lsopt takes. Readers check them before they allocate."""

import os
import stat

from lsopt.errors import InputError

MAX_FILE_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_PRODUCTS = 500_000
MAX_MACHINES = 10_000
MAX_PERIODS = 10_000
MAX_CELLS = 250_000_000  # products x machines x periods
MAX_PRODUCT_PERIODS = 10_000_000  # also machines x periods
MAX_ROUTE_PERIODS = 30_000_000  # compatible pairs x periods, which is what takes memory
MAX_BILL_LINES = 2_000_000
MAX_LEVELS = 10_000
MAX_UNITS_INSIDE = 1e12  # of one component in a unit of a product, through all levels


def check_file_size(path: str | os.PathLike[str]) -> None:
    """Refuse a file that is too large, is missing, or is not an ordinary file."""
    try:
        status = os.stat(path)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"cannot read {path}: it is a folder, a pipe or a device, not a file")
    if status.st_size > MAX_FILE_BYTES:
        raise InputError(
            f"{path}: the file is too large: {status.st_size:,} bytes, "
            f"and the limit is {MAX_FILE_BYTES:,}"
        )


def check_dimensions(where: str, products: int, machines: int, periods: int) -> None:
    for what, size, limit in (
        ("periods", periods, MAX_PERIODS),
        ("products", products, MAX_PRODUCTS),
        ("machines", machines, MAX_MACHINES),
        ("products x machines x periods", products * machines * periods, MAX_CELLS),
        ("products x periods", products * periods, MAX_PRODUCT_PERIODS),
        ("machines x periods", machines * periods, MAX_PRODUCT_PERIODS),
    ):
        _check(where, what, size, limit)


def check_routes(where: str, routes: int, periods: int) -> None:
    """`routes` counts the compatible pairs: products x machines, unless the data lists them."""
    _check(where, "compatible pairs x periods", routes * periods, MAX_ROUTE_PERIODS)


def check_groups(where: str, size: dict[str, int]) -> None:
    """`size` counts the products, machines, periods, routes, families and resources by axis."""
    by_family = size["f"] * size["m"] * size["t"]
    _check(where, "families x machines x periods", by_family, MAX_ROUTE_PERIODS)
    by_resource = size["r"] * max(size["x"], size["p"], size["t"])
    _check(where, "resources x compatible pairs", by_resource, MAX_ROUTE_PERIODS)


def _check(where: str, what: str, size: int, limit: int) -> None:
    if size > limit:
        shown = f"{size:,}" if size < 10**18 else "over 1e18"
        raise InputError(
            f"{where}: the instance is too large: {shown} {what}, and the limit is {limit:,}"
        )
