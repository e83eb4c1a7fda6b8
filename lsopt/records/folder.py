"""Writing a run's folder, so that it is in order whenever the run is cut off."""

import csv
import itertools
import json
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import yaml

from lsopt.atomic import HeldError, is_held, means_held, replacing, try_writing_in
from lsopt.errors import InputError
from lsopt.files.plans.csv_file import plan_files, write_plan_csv
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.plant.result import Step
from lsopt.records import record
from lsopt.records.inputs import is_same_file, is_within, user_files, without_folders
from lsopt.records.job import Job
from lsopt.records.lock import locked

_PLAN_FILES = [file.name for file in plan_files(Path(record.PLAN_FILE))]
_OTHER_FILES = (record.TRACE_FILE, record.WORKBOOK_FILE, record.REPORT_FILE)
_ALL_FILES = (record.RESULT_FILE, *_PLAN_FILES, *_OTHER_FILES)


def check_writable(folder: Path, shown_as: object) -> None:
    try:
        try_writing_in(folder)
    except FileExistsError:
        raise InputError(f"cannot write the folder {shown_as}: it is a file") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write the folder {shown_as}: {cause}") from None


class RunFolder:
    """A former run's files stay until `open`, so that a mistyped command costs nothing.

    A file that another program takes hold of during the run is left as it is. It is tried again at
    each save, and after `end` its content goes under another name.
    """

    def __init__(self, job: Job) -> None:
        self._job = job
        self.path = job.locate(job.folder)
        self.staging = self.path / f".{record.INPUTS_FOLDER}"
        self.is_open = False
        self._is_ending = False
        self._former: set[str] = set()  # files of the former run that could not be deleted
        self._moved: dict[str, tuple[str, str]] = {}  # the file that was held, and the other name
        self._saved_plan: Plan | None = None
        self._saved_steps: int | None = None

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Check that the folder can be written and that no other run is in it."""
        job = self._job
        existed = os.path.isdir(self.path)
        check_writable(self.path, job.folder)
        self._check_nothing_is_in_the_way()
        with locked(self.path, job.folder):
            self._check_nothing_is_held()
            shutil.rmtree(self.staging, ignore_errors=True)
            try:
                yield
            finally:
                shutil.rmtree(self.staging, ignore_errors=True)
                if not existed and not self.is_open:
                    with suppress(OSError):
                        self.path.rmdir()

    def holds_an_input(self) -> bool:
        paths = user_files(self._job).values()
        places = [self.path / name for name in (*_ALL_FILES, record.INPUTS_FOLDER)]
        return any(is_within(self._job.locate(p), place) for p in paths for place in places)

    def open(self, keep_plan: bool) -> None:
        """Take the folder over. With `keep_plan`, a former plan stays until one replaces it."""
        self.is_open = True
        self._former = {record.RESULT_FILE, *_OTHER_FILES, *(() if keep_plan else _PLAN_FILES)}
        inputs = self.path / record.INPUTS_FOLDER
        with self._writing():
            self._delete_former_files()
            for leftover in self.path.glob(".part-????????????*"):
                with suppress(OSError):
                    leftover.unlink()
            shutil.rmtree(inputs, ignore_errors=True)
            if self.staging.is_dir():
                try:
                    self.staging.rename(inputs)
                except OSError:  # Windows moves no folder while a file in it is open
                    shutil.copytree(self.staging, inputs, dirs_exist_ok=True)
            self._write_config()

    def end(self) -> None:
        """What is saved from now on has no later chance."""
        self._is_ending = True
        with self._writing():
            self._delete_former_files()

    def save(self, name: str, write: Callable[[Path], None]) -> bool:
        """Whether the content is saved. `write` must be atomic."""
        try:
            write(self.path / (self._moved[name][1] if name in self._moved else name))
        except HeldError as held:
            if not self._is_ending:
                return False
            other = self._free_name(Path(name))
            write(self.path / other)
            self._moved[name] = Path(str(held.path)).name, other
        self._former.discard(name)
        return True

    @property
    def warnings(self) -> list[str]:
        """Of files that other programs have kept this run from writing or deleting."""
        moved = [
            f"{name} is out of date: another program has {held} open. This run's is {other}."
            for name, (held, other) in self._moved.items()
        ]
        stale = sorted(self._former)
        return moved + [
            f"{name} is the former run's: another program has it open." for name in stale
        ]

    def save_plan(self, instance: Instance, plan: Plan) -> None:
        def write(path: Path) -> None:
            for file in filter(is_held, plan_files(path)):  # they change together or not at all
                raise HeldError(file)
            write_plan_csv(instance, plan, path, "utf-8-sig" if self._job.excel_csv else "utf-8")

        if plan is not self._saved_plan and self.save(record.PLAN_FILE, write):
            self._saved_plan = plan

    def save_trace(self, trace: list[Step]) -> None:
        def write(path: Path) -> None:
            saved = self._saved_steps if path.exists() else None
            steps = [step._replace(seconds=round(step.seconds, 3)) for step in trace[saved:]]
            mode, rows = ("w", [Step._fields, *steps]) if saved is None else ("a", steps)
            if is_held(path):
                raise HeldError(path)
            with self._writing(), path.open(mode, encoding="utf-8", newline="") as file:
                csv.writer(file, lineterminator="\n").writerows(rows)

        if self.save(record.TRACE_FILE, write):
            self._saved_steps = len(trace)

    def save_result(self, fields: dict[str, Any]) -> None:
        def write(path: Path) -> None:
            with replacing(path) as file:
                file.write_text(json.dumps(fields, indent=2, default=str) + "\n", encoding="utf-8")

        self.save(record.RESULT_FILE, write)

    def _check_nothing_is_in_the_way(self) -> None:
        job = self._job
        instance = user_files(job).get("instance")
        places = [self.path / name for name in (".", *_ALL_FILES)]
        if instance and any(is_same_file(job.locate(instance), place) for place in places):
            raise InputError(f"a run in {job.folder} would write over its instance {instance}")
        for name in _ALL_FILES:
            if (self.path / name).is_dir():
                raise InputError(f"cannot write {job.folder / name}: it is a folder")

    def _check_nothing_is_held(self) -> None:
        files = [self.path / name for name in _ALL_FILES]
        for name in (record.INPUTS_FOLDER, record.CONFIG_FOLDER):
            files += (self.path / name).rglob("*")
        for file in filter(is_held, files):
            raise InputError(
                f"{self._job.folder / file.relative_to(self.path)} is open in another program, or "
                "read-only. Close it, or choose another folder; nothing was changed."
            )

    def _delete_former_files(self) -> None:
        for name in sorted(self._former, key=_ALL_FILES.index):
            try:
                (self.path / name).unlink(missing_ok=True)
                self._former.remove(name)
            except OSError as error:
                if not means_held(error):
                    raise

    def _free_name(self, name: Path) -> str:
        others = (name.with_stem(f"{name.stem}-{number}") for number in itertools.count(2))
        return next(other.name for other in others if not os.path.lexists(self.path / other))

    def _write_config(self) -> None:
        # Hydra's own hydra.yaml is mostly absolute paths; only what can be moved is kept.
        job, folder = self._job, self.path / record.CONFIG_FOLDER
        runtime = {"version": metadata.version("hydra-core"), "choices": job.choices}
        contents = {
            "config": job.config,
            "overrides": job.overrides,
            "hydra": {"hydra": {"runtime": runtime}},
        }
        folder.mkdir(exist_ok=True)
        for name, content in contents.items():
            text = yaml.safe_dump(without_folders(content, job), sort_keys=False)
            (folder / f"{name}.yaml").write_text(text, encoding="utf-8")

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot write in {self._job.folder}: {error.strerror}") from None
