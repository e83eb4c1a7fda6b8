"""Starting Ray for a sweep, and keeping an instance of our own off the network."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from omegaconf import DictConfig, OmegaConf


@contextmanager
def ray_running(init: DictConfig) -> Iterator[None]:
    """`init` holds the arguments of ray.init. With an address, the cluster is the user's affair."""
    arguments = cast(dict[str, Any], OmegaConf.to_container(init, resolve=True))
    if (arguments.get("address") or os.environ.get("RAY_ADDRESS") or "local") == "local":
        _keep_off_the_network()
        small = {"logging_level": "ERROR", "object_store_memory": 80 * 2**20}
        arguments = small | arguments | {"address": "local", "include_dashboard": False}
    import ray

    try:
        ray.init(**arguments)
        yield
    finally:
        ray.shutdown()


def _keep_off_the_network() -> None:
    # Despite its name, this switch keeps Ray on loopback on every system.
    os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "0"
    os.environ["RAY_USAGE_STATS_ENABLED"] = "0"
    from ray._private import node, ray_constants

    ray_constants.ENABLE_RAY_CLUSTER = False  # in case Ray was imported already
    # Even with the dashboard and the telemetry off, the API server asks cloud metadata
    # addresses where it runs. Tasks do not need that server.
    setattr(node.Node, node.Node.start_api_server.__name__, lambda *_, **__: None)
