"""From a composed config to a checked job."""

import itertools
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from omegaconf import DictConfig, OmegaConf

from lsopt.cli.config import KEYS, Composer, config_errors, unknown_key
from lsopt.cli.overrides import GROUPS, READING_KEYS, Override
from lsopt.errors import InputError
from lsopt.files.reading import reading
from lsopt.records.folder import check_writable
from lsopt.records.job import Job
from lsopt.settings import Settings

OUTPUTS = Path("outputs")
_NOT_OF_A_JOB = ("hydra", "cases")


def make_job(composer: Composer, config: DictConfig, overrides: Sequence[Override]) -> Job:
    """The job that a config describes, but for its folder."""
    with config_errors():
        whole = OmegaConf.masked_copy(config, [str(k) for k in config if k not in _NOT_OF_A_JOB])
        resolved = OmegaConf.to_container(whole, resolve=True, throw_on_missing=True)
        environment = {str(k): str(v) for k, v in config.hydra.job.env_set.items()}
    nested = cast(dict[str, Any], resolved)
    values = dict(_flatten(nested))
    for key in KEYS:
        if key not in values and key != "cases":
            raise InputError(f"the config has no {key}")
    for key in ("output.xlsx", "output.html", "output.excel_csv"):
        if not isinstance(values[key], bool):
            raise InputError(f"{key} must be true or false, not {values[key]!r}")
    if values["instance"] is None:
        raise InputError("instance needs a value")
    choices = {key: values[key] for key in READING_KEYS if values[key] is not None}
    reading(**choices)
    return Job(
        instance=str(values["instance"]),
        settings=_settings(values, composer.folders),
        folder=Path(),
        start=None if values["start"] is None else str(values["start"]),
        reading=choices,
        xlsx=values["output.xlsx"],
        html=values["output.html"],
        excel_csv=values["output.excel_csv"],
        environment=environment,
        config=nested,
        overrides=tuple(str(override) for override in overrides if not override.is_for_hydra),
        choices={group: config.hydra.runtime.choices.get(group) for group in GROUPS},
    )


@contextmanager
def single_job(
    composer: Composer, config: DictConfig, overrides: Sequence[Override]
) -> Iterator[Job]:
    job = make_job(composer, config, overrides)
    with config_errors():
        chosen = config.hydra.run.dir
    folder = Path(chosen) if chosen else _new_folder()
    try:
        yield replace(job, folder=folder)
    finally:
        if not chosen:
            with suppress(OSError):  # only bad input leaves them empty
                os.removedirs(folder)


def _new_folder() -> Path:
    check_writable(OUTPUTS, OUTPUTS)
    for name in numbered(time.strftime("%Y-%m-%d_%H-%M-%S")):
        with suppress(FileExistsError):
            (OUTPUTS / name).mkdir()
            break
    return OUTPUTS / name


def numbered(name: str) -> Iterator[str]:
    return itertools.chain([name], (f"{name}-{n}" for n in itertools.count(2)))


def _flatten(section: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in section.items():
        key = f"{prefix}{name}"
        inner = [known for known in KEYS if known.startswith(f"{key}.")]
        if key in KEYS:
            yield key, value
        elif not inner:
            raise unknown_key(key)
        elif isinstance(value, dict):
            yield from _flatten(value, f"{key}.")
        elif key in GROUPS:
            raise InputError(
                f"in a config, choose {key} under defaults: - override /{key}: {value}"
            )
        else:
            raise InputError(f"{key} is a section; set {' or '.join(inner)}")


def _settings(values: dict[str, Any], config_folders: list[Path]) -> Settings:
    without, options = values["algo.without"] or [], values["model.options"] or {}
    if not isinstance(options, dict):
        raise InputError(f"model.options must be names with values, not {options!r}")
    return Settings(
        algo=values["algo.name"],
        solver=values["solver.name"],
        formulation=values["formulation.name"],
        model=_model(values, config_folders),
        model_options={str(name): value for name, value in options.items()},
        tlim=values["tlim"],
        clock=values["clock"],
        iterations=None if values["iterations"] == "none" else values["iterations"],
        gap=values["gap"],
        seed=values["seed"],
        destruction=(values["algo.destruction.min"], values["algo.destruction.max"]),
        tenure=(values["algo.tenure.min"], values["algo.tenure.max"]),
        without=tuple(without) if isinstance(without, list) else (without,),
        freeze=values["freeze"],
        deliver_all=values["deliver_all"],
        threads=values["threads"],
    )


def _model(values: dict[str, Any], config_folders: list[Path]) -> str:
    if values["model.file"] is None:
        if values["model.name"] is None:
            raise InputError("a model's config needs a line such as `file: mine.py`")
        return str(values["model.name"])
    file = os.path.expanduser(str(values["model.file"]))
    if not file.endswith(".py"):
        raise InputError(f"model.file must be a .py file, not {file!r}")
    places = [place for folder in config_folders for place in (folder / "model", folder / "..")]
    beside = [str(place / file) for place in places]
    file = next((path for path in (file, *beside) if os.path.isfile(path)), file)
    return f"{file}:{values['model.function']}" if values["model.function"] else file
