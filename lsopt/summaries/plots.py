"""The plots of a summary: each kind, once for each problem that has traces."""

import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from lsopt.atomic import replacing
from lsopt.errors import InputError
from lsopt.records.record import Record
from lsopt.summaries.formats import printable
from lsopt.summaries.groups import Group, differing_keys
from lsopt.summaries.plot_gap import plot_gap
from lsopt.summaries.plot_iterations import plot_iterations
from lsopt.summaries.series import Series

_KINDS = {"iterations": plot_iterations, "gap": plot_gap}
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a name with $ stays text
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 12),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e1e6ed",
    "font.size": 10,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
}


def draw_plots(
    groups: list[Group], folder: Path, suffix: str, warn: Callable[[str], None]
) -> list[Path]:
    written = []
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for stem, title, peers in _problems(groups):
            series = _series(peers, warn)
            for kind, plot in _KINDS.items():
                if (figure := plot(title, series)) is not None:
                    written.append(_save(figure, folder / f"{kind}-{stem}.{suffix}"))
    return written


def _problems(groups: list[Group]) -> Iterator[tuple[str, str, list[Group]]]:
    """A file stem, a title and the groups of each problem."""
    problems: dict[object, list[Group]] = defaultdict(list)
    for group in groups:
        problems[group.problem].append(group)
    taken = set()
    for peers in problems.values():
        name = peers[0].settings["instance"]
        keys = differing_keys([group for group in groups if group.settings["instance"] == name])
        title = ", ".join([name, *(f"{k}={v}" for k, v in peers[0].problem if k in keys)])
        stem = base = re.sub(r"[^\w.-]+", "-", title).strip("-.")[:50] or "instance"
        for count in range(2, len(problems) + 2):
            if stem.casefold() not in taken:
                break
            stem = f"{base}-{count}"
        taken.add(stem.casefold())
        yield stem, printable(title), peers


def _series(groups: list[Group], warn: Callable[[str], None]) -> list[Series]:
    def has_trace(run: Record) -> bool:
        try:
            return any(step.best is not None for step in run.trace)
        except InputError as error:
            warn(str(error))
            return False

    keys = [key for key in differing_keys(groups) if key != "algo"]
    series = []
    for group in groups:
        options = [f"{key}={group.settings[key]}" for key in keys if key in group.settings]
        label = printable(", ".join([group.settings.get("algo", "?"), *options]))
        if runs := sorted(filter(has_trace, group.solved), key=lambda run: run.seed or 0):
            series.append(Series(label, group, runs))
    return series


def _save(figure: Figure, path: Path) -> Path:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path.parent}: cannot make the folder ({error.strerror})") from None
    with replacing(path) as temporary:
        figure.savefig(temporary, format=path.suffix[1:], dpi=130)
    return path
