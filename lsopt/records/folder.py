"""Writing a run's folder, so that it is in order whenever the run is cut off."""

import csv
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import yaml

from lsopt.atomic import replacing
from lsopt.errors import InputError
from lsopt.files.plans.csv_file import variables_path, write_plan_csv
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.plant.result import Step
from lsopt.records import record
from lsopt.records.inputs import is_within, user_files, without_folders
from lsopt.records.job import Job

_PLAN_FILES = (record.PLAN_FILE, variables_path(Path(record.PLAN_FILE)).name)
_OTHER_FILES = (record.TRACE_FILE, record.WORKBOOK_FILE, record.REPORT_FILE)
_ALL_FILES = (record.RESULT_FILE, *_PLAN_FILES, *_OTHER_FILES)


def check_writable(folder: Path, shown_as: object) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(b"room")
    except FileExistsError:
        raise InputError(f"cannot write the folder {shown_as}: it is a file") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write the folder {shown_as}: {cause}") from None


class RunFolder:
    """A former run's files stay until `open`, so that a mistyped command costs nothing."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self.path = job.locate(job.folder)
        self.staging = self.path / f".{record.INPUTS_FOLDER}"
        self.is_open = False
        self._saved_plan: Plan | None = None
        self._saved_steps = 0

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Check that the folder can be written and that no other run is in it."""
        job = self._job
        existed = os.path.isdir(self.path)
        check_writable(self.path, job.folder)
        self._check_nothing_is_in_the_way()
        with _lock(self.path, job.folder):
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
        with self._writing():
            for name in (record.RESULT_FILE, *_OTHER_FILES, *(() if keep_plan else _PLAN_FILES)):
                (self.path / name).unlink(missing_ok=True)
            for leftover in self.path.glob(".part-????????????*"):
                leftover.unlink()
            shutil.rmtree(self.path / record.INPUTS_FOLDER, ignore_errors=True)
            if self.staging.is_dir():
                self.staging.rename(self.path / record.INPUTS_FOLDER)
            self._write_config()
            self._append_to_trace([Step._fields])

    def save_plan(self, instance: Instance, plan: Plan) -> None:
        if plan is not self._saved_plan:
            write_plan_csv(instance, plan, self.path / record.PLAN_FILE)
            self._saved_plan = plan

    def save_trace(self, trace: list[Step]) -> None:
        steps = trace[self._saved_steps :]
        with self._writing():
            self._append_to_trace([s._replace(seconds=round(s.seconds, 3)) for s in steps])
        self._saved_steps += len(steps)

    def save_result(self, fields: dict[str, Any]) -> None:
        with replacing(self.path / record.RESULT_FILE) as file:
            file.write_text(json.dumps(fields, indent=2, default=str) + "\n", encoding="utf-8")

    def _check_nothing_is_in_the_way(self) -> None:
        job = self._job
        instance = user_files(job).get("instance")
        source = instance and os.path.realpath(job.locate(instance))
        if source in [os.path.realpath(self.path / name) for name in (".", *_ALL_FILES)]:
            raise InputError(f"a run in {job.folder} would write over its instance {instance}")
        for name in _ALL_FILES:
            if (self.path / name).is_dir():
                raise InputError(f"cannot write {job.folder / name}: it is a folder")

    def _append_to_trace(self, rows: Sequence[Sequence[object]]) -> None:
        with (self.path / record.TRACE_FILE).open("a", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)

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


@contextmanager
def _lock(folder: Path, shown_as: object) -> Iterator[None]:
    if sys.platform == "win32":
        yield
        return
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"another run is writing in {shown_as}") from None
        except OSError:
            pass  # some network file systems have no locks
        yield
    finally:
        os.close(handle)
