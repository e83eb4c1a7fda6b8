"""Composing configs with Hydra, from the bundled folder and the user's own."""

import copy
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

from hydra import version
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException, MissingConfigException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from lsopt.cli.overrides import GROUPS, READING_KEYS, Override, parse_value
from lsopt.errors import InputError
from lsopt.files.text import did_you_mean
from lsopt.records.job import split_model
from lsopt.resources import CONF_FOLDER

KEYS = (
    *("instance", "tlim", "clock", "iterations", "gap", "seed", "start", "cases"),
    *("freeze", "deliver_all", "threads", *READING_KEYS),
    *("solver.name", "formulation.name", "output.xlsx", "output.html", "output.excel_csv"),
    *("algo.name", "algo.destruction.min", "algo.destruction.max", "algo.without"),
    *("algo.tenure.min", "algo.tenure.max"),
    *("model.name", "model.file", "model.function", "model.options"),
)
_LAUNCHER_PACKAGES = {
    "joblib": "hydra-joblib-launcher",
    "ray": "hydra-ray-launcher",
    "submitit_local": "hydra-submitit-launcher",
    "submitit_slurm": "hydra-submitit-launcher",
}


def unknown_key(key: str) -> InputError:
    hint = did_you_mean(key, [*KEYS, *GROUPS]) or "; lsopt --help lists the keys"
    return InputError(f"{key} is not a key of lsopt{hint}")


class Composer:
    def __init__(self, config_dir: str | None = None) -> None:
        if config_dir is not None and not os.path.isdir(config_dir):
            raise InputError(f"--config-dir {config_dir}: no such folder")
        self.folders = [Path(f) for f in (config_dir, "conf") if f and os.path.isdir(f)]
        version.setbase("1.3")
        search_path = create_config_search_path(str(CONF_FOLDER))
        for folder in self.folders:
            last = SearchPathQuery(provider="schema")
            search_path.prepend("user", f"file://{folder.resolve()}", last)
        GlobalHydra.instance().clear()
        self.loader = Hydra.create_main_hydra2("lsopt", search_path).config_loader
        self._composed: dict[tuple[str, ...], DictConfig] = {}

    def compose(self, overrides: Sequence[Override], job_number: int = 0) -> DictConfig:
        for override in overrides:
            self._check(override)
        plain = [override for override in overrides if not override.is_path]
        choices = tuple(str(o) for o in plain if o.key in GROUPS or o.is_for_hydra)
        with config_errors():
            # Composing is slow, and most jobs of a sweep differ only in values.
            if choices not in self._composed:
                load = self.loader.load_configuration
                self._composed[choices] = load("config", list(choices), RunMode.RUN)
            config = copy.deepcopy(self._composed[choices])
            for override in plain:
                if str(override) not in choices:
                    value, is_new = parse_value(override.text), "options." in override.key
                    OmegaConf.update(config, override.key, value, force_add=is_new)
            config.hydra.job.num, config.hydra.job.id = job_number, str(job_number)
            names = sorted(str(override) for override in overrides if not override.is_for_hydra)
            config.hydra.job.override_dirname = literal(",".join(names).replace(os.sep, "_"))
            HydraConfig.instance().cfg = cast(Any, config)  # for ${hydra:...}
            for override in overrides:
                if override.is_path:
                    _set_path(config, override)
        return config

    @staticmethod
    def is_sweep(config: DictConfig) -> bool:
        params = OmegaConf.select(config, "hydra.sweeper.params")
        return bool(config.hydra.mode == RunMode.MULTIRUN or config.cases or params)

    @staticmethod
    def as_yaml(config: DictConfig, part: str, resolve: bool) -> str:
        keys = [str(key) for key in config if part in ("all", "hydra" if key == "hydra" else "job")]
        with config_errors():
            return OmegaConf.to_yaml(OmegaConf.masked_copy(config, keys), resolve=resolve).rstrip()

    def _check(self, override: Override) -> None:
        key, name = override.key, override.text.strip("'\"")
        if key in (*GROUPS, "hydra/launcher") and not override.is_path:
            options = self.loader.get_group_options(key)
            if key == "hydra/launcher" and name in _LAUNCHER_PACKAGES and name not in options:
                raise InputError(f"{override} needs: pip install {_LAUNCHER_PACKAGES[name]}")
            is_default = (key, name) == ("experiment", "null")
            if name not in options and "/" not in name and not is_default:
                other = {"model": ", or a .py file"}.get(key, "")
                raise InputError(f"{key} must be one of {', '.join(options)}{other}, not {name!r}")
        elif not (override.is_for_hydra or key in (*KEYS, "model") or _is_section(key)):
            raise unknown_key(key)


def _is_section(key: str) -> bool:
    return key.startswith("model.options.") or any(known.startswith(f"{key}.") for known in KEYS)


def _set_path(config: DictConfig, override: Override) -> None:
    """A `${...}` in a path is an interpolation only if it resolves and no such file exists."""
    key, path = override.key, override.text
    if key == "model":
        file, function = split_model(path)
        key, path, config.model.function = "model.file", file or path, function[1:] or None
    if "${" in path and not os.path.lexists(path):
        try:
            OmegaConf.update(config, key, path)
            OmegaConf.select(config, key)
            return
        except OmegaConfBaseException:
            pass
    OmegaConf.update(config, key, literal(path))


def literal(text: str) -> str:
    """The form in which OmegaConf gives this text back unchanged."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)


@contextmanager
def config_errors() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except MissingConfigException as error:
        options = f"; there are {', '.join(error.options)}" if error.options else ""
        raise InputError(str(error).splitlines()[0] + options) from None
    except YAMLError as error:
        raise InputError(f"a config is not valid YAML: {' '.join(str(error).split())}") from None
    except (HydraException, OmegaConfBaseException, ValueError, OSError, KeyError) as error:
        causes = (str(cause).strip() for cause in (error, error.__cause__) if cause)
        lines = [cause.splitlines()[0].rstrip(".") for cause in causes if cause]
        raise InputError(f"bad config: {': '.join(dict.fromkeys(lines))}") from None
