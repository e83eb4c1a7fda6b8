"""Keeping a Ray instance that a sweep starts for itself off the network."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from omegaconf import DictConfig


@contextmanager
def private_if_local(init: DictConfig) -> Iterator[None]:
    """`init` holds the arguments of ray.init. With an address, the cluster is the user's affair."""
    if (init.get("address") or os.environ.get("RAY_ADDRESS") or "local") != "local":
        yield
        return
    # Despite its name, this switch keeps Ray on loopback on every system. Ray reads it on import.
    os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "0"
    os.environ["RAY_USAGE_STATS_ENABLED"] = "0"
    import ray
    from ray._private import node, ray_constants

    ray_constants.ENABLE_RAY_CLUSTER = False
    # Even with the dashboard and usage statistics off, the API server asks cloud metadata
    # addresses where it runs. Tasks do not need that server.
    node.Node.start_api_server = lambda *_, **__: None
    arguments = {str(key): value for key, value in init.items()}
    arguments |= {"address": "local", "include_dashboard": False}
    try:
        ray.init(**({"logging_level": "ERROR", "object_store_memory": 80 * 2**20} | arguments))
        yield
    finally:
        ray.shutdown()
