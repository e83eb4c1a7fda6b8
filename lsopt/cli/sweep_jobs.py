"""The jobs of a sweep, their folders, and which of them an earlier sweep has finished."""

import hashlib
import itertools
import json
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from lsopt.cli.config import Composer, config_errors
from lsopt.cli.jobs import OUTPUTS, make_job, numbered
from lsopt.cli.overrides import Choices, Override, parse_overrides
from lsopt.errors import InputError
from lsopt.records import record
from lsopt.records.inputs import instance_name, portable_settings, source_digests, user_files
from lsopt.records.job import Job, settings_to_json
from lsopt.runs.signals import Stop
from lsopt.settings import Settings


def sweep_folder(config: DictConfig, choices: Choices) -> Path:
    """Unless the user names one, the same command gives the same folder, and so goes on in it."""
    with config_errors():
        chosen = config.hydra.sweep.dir
    if chosen:
        return Path(chosen)
    if experiment := config.hydra.runtime.choices.get("experiment"):
        return OUTPUTS / experiment
    typed = sorted(str(o) for values in choices.values() for o in values if not o.is_for_hydra)
    return OUTPUTS / f"sweep-{_short_digest(typed)}"


def sweep_jobs(
    composer: Composer, config: DictConfig, choices: Choices, folder: Path, stop: Stop
) -> list[Job]:
    jobs: list[Job] = []
    taken: set[str] = set()
    first_case: dict[str, int] = {}
    for case, overrides in _combinations(config, choices):
        if stop:
            raise KeyboardInterrupt
        job_config = composer.compose(overrides, len(jobs))
        job = make_job(composer, job_config, overrides)
        if first_case.setdefault(_folder_name(job), case) != case:
            continue  # the command line has made two cases the same
        with config_errors():
            wanted = os.path.normpath(job_config.hydra.sweep.subdir or _folder_name(job))
        name = next(name for name in numbered(wanted) if name.casefold() not in taken)
        taken.add(name.casefold())
        jobs.append(replace(job, folder=folder / name))
    return jobs


def _combinations(
    config: DictConfig, choices: Choices
) -> Iterator[tuple[int, tuple[Override, ...]]]:
    """The command line wins over a case, and a case over the experiment's params."""
    for key, values in choices.items():
        if len(values) > 1 and values[0].is_for_hydra:
            raise InputError(f"a sweep cannot vary {key}")
    if len(choices.get("experiment", ())) > 1:
        raise InputError("run one experiment at a time")
    params = parse_overrides(_arguments(OmegaConf.select(config, "hydra.sweeper.params") or {}))
    if not OmegaConf.is_list(config.cases):
        raise InputError("cases must be a list")
    for number, case in enumerate(config.cases or [{}]):
        merged = params | parse_overrides(_arguments(case)) | choices
        for overrides in itertools.product(*merged.values()):
            yield number, overrides


def _arguments(section: Any) -> list[str]:
    values = OmegaConf.to_container(section) if OmegaConf.is_config(section) else section
    if not isinstance(values, dict):
        raise InputError(f"a case or the params of a sweep must be keys with values: {values!r}")

    def text(value: object) -> str:
        if isinstance(value, list):
            return f"[{','.join(map(text, value))}]"
        return "null" if value is None else str(value)

    return [f"{key!s}={text(value)}" for key, value in values.items()]


def _folder_name(job: Job) -> str:
    """It depends on the job alone, so a sweep that grows still finds its finished jobs."""
    settings = settings_to_json(job.settings)
    defaults = settings_to_json(Settings())
    changed = {name: value for name, value in settings.items() if value != defaults[name]}
    readable = re.sub(r"[^\w.-]+", "_", instance_name(job))[:60].lstrip(".")
    mark = _short_digest([job.instance, job.start, changed | job.reading])
    return f"{readable}_{job.settings.algo}_seed{job.settings.seed}_{mark}"


def _short_digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:8]


def finished_record(job: Job) -> record.Record | None:
    """The job's record, if it ran to its end with the same settings and the same files."""
    folder = job.locate(job.folder)
    try:
        found = record.read_record(folder)
    except InputError:
        return None
    settings = json.loads(json.dumps(settings_to_json(portable_settings(job)), default=str))
    same = (
        found.state == record.FINISHED
        # A setting that the record lacks is newer than the record, which ran with its default.
        and settings_to_json(Settings()) | found.settings == settings
        and found.inputs.get("reading", {}) == job.reading
        and found.inputs.get("digests") == source_digests(job)
        and ("instance" in user_files(job) or found.instance == job.instance)
        and (found.objective is None or (folder / record.PLAN_FILE).is_file())
    )
    return found if same else None
