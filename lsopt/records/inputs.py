"""The user's files that a run depends on, and their copies that travel with its record."""

import hashlib
import os
import re
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

from lsopt.errors import InputError
from lsopt.files.bundled import bundled_path
from lsopt.files.generator import parse_plant_name
from lsopt.files.plans.csv_file import plan_files, write_plan_csv
from lsopt.model.neighbours import Neighbours
from lsopt.plant.instance import Instance
from lsopt.plant.limits import MAX_FILE_BYTES
from lsopt.plant.plan import Plan
from lsopt.records.job import Job, split_model
from lsopt.records.record import INPUTS_FOLDER, PLAN_FILE
from lsopt.settings import Settings

_OPTION, _MODULE = "option:", "module:"
_FOLDERS_OF_A_PATH = re.compile(r"""(?<![^\s'"(=\[,])(?:[A-Za-z]:)?(?:[/\\][^/\\\s'"]+)+[/\\]""")


def is_plant(source: str) -> bool:
    return bundled_path(source) is None and parse_plant_name(source) is not None


def user_files(job: Job) -> dict[str, str]:
    """The paths that the job names, by role."""
    named = bundled_path(job.instance) or is_plant(job.instance)
    files = {
        "instance": None if named else job.instance,
        "start": job.start,
        "model": split_model(job.settings.model)[0],
    }
    if job.start is not None and os.path.isdir(job.locate(job.start)):
        files["start"] = os.path.join(job.start, PLAN_FILE)
    for name, value in job.settings.model_options.items():
        if isinstance(value, str) and re.search(r"[./\\]", value):
            files[_OPTION + name] = value if os.path.isfile(job.locate(value)) else None
    return {role: path for role, path in files.items() if path is not None}


def _modules(job: Job) -> dict[str, Path]:
    model = split_model(job.settings.model)[0]
    return Neighbours(job.locate(model), job.home).files() if model else {}


def instance_name(job: Job) -> str:
    """The name that the instance will have, without reading it."""
    return Path(job.instance).stem if "instance" in user_files(job) else job.instance


def source_digests(job: Job) -> dict[str, str | None]:
    """A digest of each source's bytes: enough to see a change without reading the data."""
    paths = {role: job.locate(path) for role, path in user_files(job).items()}
    if bundled := bundled_path(job.instance):
        paths["instance"] = bundled
    paths |= {_MODULE + place: file for place, file in _modules(job).items()}
    return {role: digest(path) for role, path in paths.items()}


def digest(path: Path) -> str | None:
    total = hashlib.sha256()
    try:
        for file in sorted(path.iterdir()) if path.is_dir() else [path]:
            if file.is_file() and file.stat().st_size <= MAX_FILE_BYTES:
                # Git may change the line ends of a committed record.
                total.update(file.read_bytes().replace(b"\r\n", b"\n"))
    except (OSError, ValueError):
        return None
    return total.hexdigest()


def copy_inputs(job: Job, instance: Instance, start: Plan | None, into: Path) -> dict[str, str]:
    """Copy the user's files, and give the place of each within the run's folder."""
    copies: dict[str, str] = {}
    taken = {file.name for file in plan_files(Path("start.csv"))}
    for place, file in _modules(job).items():
        (into / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, into / place)
        taken.add(place.partition("/")[0].casefold())
        copies[_MODULE + place] = f"{INPUTS_FOLDER}/{place}"
    for role, path in user_files(job).items():
        source = job.locate(path)
        into.mkdir(exist_ok=True)
        if role == "start" and start is not None:
            name = "start.csv"
            write_plan_csv(instance, start, into / name)
            if source.suffix != ".csv" and is_within(source, job.locate(job.folder)):
                shutil.copyfile(source, into / f"start{source.suffix}")  # about to be replaced
        elif role == "instance" and (source.is_dir() or source.suffix.lower()[:4] == ".xls"):
            from lsopt.files.instances import write

            # A workbook carries its author's name and the path where it was saved.
            name = _free_name(f"{instance.name}.dat", taken)
            write(instance, into / name)
        elif source.is_file():
            name = _free_name(source.name, taken)
            shutil.copyfile(source, into / name)
        else:
            raise InputError(f"{path}: no such {role} file")
        copies[role] = f"{INPUTS_FOLDER}/{name}"
    return copies


def _free_name(name: str, taken: set[str]) -> str:
    while name.casefold() in taken:
        name = f"_{name}"
    taken.add(name.casefold())
    return name


def with_files(settings: Settings, files: dict[str, str]) -> Settings:
    """The same settings, with the model and the files among its options taken from elsewhere."""
    model = settings.model
    if "model" in files:
        model = files["model"] + split_model(model)[1]
    options = {k: files.get(_OPTION + k, v) for k, v in settings.model_options.items()}
    return replace(settings, model=model, model_options=options)


def portable_settings(job: Job) -> Settings:
    names = {role: Path(path).name for role, path in user_files(job).items()}
    return with_files(job.settings, names)


def without_folders(value: Any, job: Job) -> Any:
    """Cut the job's paths down to their last part, in text or in nested lists and dicts."""
    if isinstance(value, dict):
        return {key: without_folders(item, job) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [without_folders(item, job) for item in value]
    if not isinstance(value, str):
        return value
    typed = [*user_files(job).values(), str(job.folder)]
    folders = {os.path.dirname(path.rstrip("/\\")) for path in typed} | {str(job.home)}
    folders |= {str(job.locate(path).parent) for path in typed} | {os.path.expanduser("~")}
    for folder in sorted(folders - {"", os.sep}, key=len, reverse=True):
        value = re.sub(rf"""(?<![^\s'"(=\[,]){re.escape(folder)}[/\\]""", "", value)
    return _FOLDERS_OF_A_PATH.sub("", value)


def is_within(path: Path, folder: Path) -> bool:
    real = Path(os.path.realpath(path))
    return any(is_same_file(place, folder) for place in (real, *real.parents))


def is_same_file(one: Path, other: Path) -> bool:
    """On macOS and Windows, names that differ in case or in accents' encoding may be one file."""
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return os.path.realpath(one) == os.path.realpath(other)
