"""The Result of the Python interface, which knows its problem and so can show and save itself."""

import os
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from lsopt.errors import InputError
from lsopt.plant import result as searched
from lsopt.plant.instance import Instance
from lsopt.plant.plan import Plan
from lsopt.records.job import model_name
from lsopt.settings import Settings

_LIBRARIES = ("pandas", "polars", "pyarrow")


class Origin(NamedTuple):
    instance: Instance  # as it was given
    posed: Instance  # as it was searched, with its notes
    settings: Settings
    start: Plan | None


@dataclass(repr=False)
class Result(searched.Result):
    """The best verified plan and the best proven bound. What is unknown is None."""

    _origin: Origin | None = field(default=None, compare=False)

    def tables(self, library: str | None = None) -> dict[str, Any]:
        """Data frames of production, stock, load and costs; also of resources, if there are any.

        `library` is pandas, polars or pyarrow; by default, the first of these that is installed.
        """
        import narwhals

        from lsopt.report.tables import result_tables
        from lsopt.report.view import View

        backend: Any = _installed(library)
        if self.plan is None or self.costs is None:
            raise InputError(" ".join([f"there is no plan ({self.status}).", *self.reasons[:1]]))
        tables = result_tables(View(self._known_origin().posed, self.plan), self.costs)
        return {
            name: narwhals.from_dict(columns, backend=backend).to_native()
            for name, columns in tables.items()
        }

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write a run's folder, with plan.csv, plan.xlsx, report.html and result.json."""
        from lsopt.records.saving import save_run

        path = Path(os.path.expanduser(folder))
        save_run(self, path, *self._known_origin())
        return path

    def _repr_html_(self) -> str | None:
        from lsopt.report.notebook import notebook_html

        return None if self._origin is None else notebook_html(self._origin.posed, self)

    def __getstate__(self) -> dict[str, Any]:
        """A model that is a local function cannot be pickled, and must not hold the rest back."""
        origin = self._origin
        if origin is None or not callable(origin.settings.model):
            return vars(self)
        settings = replace(origin.settings, model=model_name(origin.settings), model_options={})
        return vars(self) | {"_origin": origin._replace(settings=settings)}

    def _known_origin(self) -> Origin:
        if self._origin is None:
            raise InputError("only a result of lsopt.solve knows the instance that it is for")
        return self._origin


def _installed(library: str | None) -> str:
    if library not in (None, *_LIBRARIES):
        raise InputError(f"library must be one of {', '.join(_LIBRARIES)}, not {library!r}")
    for name in [library] if library else _LIBRARIES:
        if find_spec(name):
            return name
    raise ModuleNotFoundError(f"tables() needs data frames: pip install {library or 'pandas'}")
