"""Compare lsopt with general MIP solvers at equal time and on as many threads."""

import argparse
import math
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from lsopt.bench.suites import SCALING_PLANTS, SUITES, Suite, expand, suite_of
from lsopt.errors import InputError
from lsopt.settings import SOLVERS, Settings

if TYPE_CHECKING:
    from lsopt.bench.measurement import Job, Measurement
    from lsopt.bench.selection import Selection
    from lsopt.summaries.table import Table

    Results = tuple[list[list[Measurement]], list[str]]  # by suite; and notes on what is absent

_SUITE_OPTIONS = (
    *("tlim", "seeds", "peers", "threads", "solver"),
    *("only", "data", "saved", "again", "details"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    from lsopt.bench.reliability import CHECKS

    option = parser.add_argument
    option(
        "names",
        metavar="NAME",
        nargs="*",
        help=f"instances, paths or suites ({', '.join(SUITES)}; default: lotsizelib). A first name "
        "of 'scaling' measures time and memory to a 2%% gap; 'evaluation' times one LP evaluation; "
        "'memory KEY=VALUE ...' follows one run's memory; 'reliability' checks replays and kills",
    )
    option("--tlim", metavar="LIST", help="seconds a job, such as 2,5 (default: the suite's)")
    option("--seeds", metavar="LIST", help="lsopt's, such as 1,2,3 (default: the suite's)")
    option("--peers", metavar="LIST", help="highs,scip,glpk,gurobi or none (default: the suite's)")
    option("--threads", type=int, help="of each job, a peer's too (default: 1)")
    option("--solver", choices=SOLVERS, help="the one that lsopt uses (default: glpk)")
    option(
        "--only",
        metavar="LIST",
        help="the instances whose names hold one of these texts; reliability: "
        + " or ".join(CHECKS),
    )
    option(
        "--data",
        metavar="FOLDER",
        type=Path,
        help="has the public instances in data/ and the model files in models/",
    )
    option("--jobs", type=int, default=1, help="how many run at once (default: 1)")
    option(
        "--output",
        metavar="FOLDER",
        type=Path,
        default=Path("outputs/benchmark"),
        help="keeps the results, which a rerun uses again (default: outputs/benchmark)",
    )
    stored = parser.add_mutually_exclusive_group().add_argument
    stored("--saved", action="store_true", help="run nothing, and show the results that are kept")
    stored("--again", action="store_true", help="measure lsopt anew, and keep the peers' results")
    option("--details", action="store_true", help="a row for each solver, for every suite")
    option("--format", choices=["text", "markdown"], default="text")
    option("--runs", type=int, help="reliability: runs in a check (default: 20)")


def run(args: argparse.Namespace) -> int:
    if args.jobs < 1:
        raise InputError(f"--jobs must be 1 or more, not {args.jobs}")
    modes = {
        "scaling": (_scaling, ("tlim", "seeds", "peers", "again")),
        "evaluation": (_evaluation, ()),
        "memory": (_memory, ()),
        "reliability": (_reliability, ("only", "runs")),
    }
    first = args.names[0] if args.names else "lotsizelib"
    mode, options = modes.get(first, (_comparison, _SUITE_OPTIONS))
    for name in (*_SUITE_OPTIONS, "runs"):
        if (
            name not in options
            and (value := getattr(args, name)) is not None
            and value is not False
        ):
            raise InputError(f"benchmark {first} takes no --{name}")
    if mode in (_evaluation, _reliability) and args.names[1:]:
        raise InputError(f"benchmark {first} takes no instance")
    return mode(args)


def _comparison(args: argparse.Namespace) -> int:
    from lsopt.bench.brief import brief_table
    from lsopt.bench.comparison import comparison_tables

    selection, suites = _selection(args), [suite_of(n) for n in args.names or ["lotsizelib"]]
    if not any(map(selection.names, suites)):
        names = ", ".join(name for suite in suites for name in suite.names)
        raise InputError(f"--only {args.only} matches none of {names}")
    results, notes = (_saved if args.saved else _measured)(args, selection, suites)
    tables = []
    detailed: dict[Job, Measurement] = {}
    for suite, runs in zip(suites, results, strict=True):
        if args.details or not suite.is_brief:
            detailed |= {run.job: run for run in runs}
        elif runs:
            tables.append(brief_table(runs))
    if detailed:
        tables += comparison_tables(list(detailed.values()))
    return _report(tables, [run for runs in results for run in runs], notes, args.format)


def _measured(args: argparse.Namespace, selection: "Selection", suites: list[Suite]) -> "Results":
    from lsopt.bench.runner import Runner

    if args.data is not None and not args.data.is_dir():
        raise InputError(f"--data {args.data}: no such folder")
    plans = [selection.jobs(suite, args.data) for suite in suites]
    jobs = {job: case for chosen, _ in plans for job, case in chosen.items()}
    notes = []
    if missing := ", ".join(dict.fromkeys(path for _, paths in plans for path in paths)):
        lack = f"{args.data} lacks" if args.data else "--data must name a folder with"
        if not jobs:
            raise InputError(f"{lack} {missing}")
        notes.append(f"Some instances are left out: {lack} {missing}.")
        _tell(notes[0])
    runs = Runner(args.output, _tell, args.again).run_all(jobs.items(), args.jobs)
    by_job = dict(zip(jobs, runs, strict=True))
    return [[by_job[job] for job in chosen] for chosen, _ in plans], notes


def _saved(args: argparse.Namespace, selection: "Selection", suites: list[Suite]) -> "Results":
    from lsopt.bench.measurement import load_all

    stored = load_all(args.output)
    results = [selection.among(suite, stored) for suite in suites]
    if not any(results):
        raise InputError(f"{args.output} holds no result of these instances")
    found = {run.job.instance for runs in results for run in runs}
    names = dict.fromkeys(name for suite in suites for name in selection.names(suite))
    absent = [name for name in names if found.isdisjoint((name, Path(name).stem))]
    return results, [f"Not measured: {', '.join(absent)}."] if absent else []


def _scaling(args: argparse.Namespace) -> int:
    from lsopt.bench.plot_scaling import plot_scaling
    from lsopt.bench.runner import Runner
    from lsopt.bench.scaling import measure_scaling, scaling_table

    chosen = _selection(args)
    tlim, *others = chosen.tlims or [600.0]
    if others:
        raise InputError("benchmark scaling takes one --tlim")
    peers = ["highs"] if chosen.peers is None else chosen.peers
    sources = expand(args.names[1:] or SCALING_PLANTS)
    runner = Runner(args.output, _tell, args.again)
    points = measure_scaling(runner, sources, peers, chosen.seeds or [1], tlim, args.jobs)
    plot_scaling(points, args.output / "scaling.png")
    _tell(f"Wrote {args.output / 'scaling.png'}")
    runs = [run for point in points for run in point.runs]
    return _report([scaling_table(points)], runs, [], args.format)


def _evaluation(args: argparse.Namespace) -> int:
    from lsopt.bench.evaluation import evaluation_table, measure_evaluation
    from lsopt.bench.runner import check_writable
    from lsopt.bench.tables import provenance

    check_writable(args.output)
    record = measure_evaluation(args.output)
    notes = provenance([(record["versions"], record["hardware"])])
    _print([evaluation_table(record)], notes, args.format)
    return 0 if record["agreeing"] == record["flips"] else 1


def _memory(args: argparse.Namespace) -> int:
    from lsopt.bench.memory import watch_memory

    return watch_memory(args.names[1:])


def _reliability(args: argparse.Namespace) -> int:
    from lsopt.bench.reliability import CHECKS, is_reliable

    if args.only not in (None, *CHECKS):
        raise InputError(f"--only must be one of {', '.join(CHECKS)}, not {args.only!r}")
    if args.runs is not None and args.runs < 1:
        raise InputError(f"--runs must be 1 or more, not {args.runs}")
    return int(not is_reliable(args.only, args.runs or 20))


def _report(tables: "list[Table]", runs: "list[Measurement]", notes: list[str], style: str) -> int:
    from lsopt.bench.measurement import FAILED
    from lsopt.bench.tables import provenance

    limits = "/".join(f"{tlim:g}" for tlim in sorted({run.job.tlim for run in runs}))
    seeds = dict.fromkeys(str(run.job.seed) for run in runs if run.job.seed is not None)
    threads = max((run.job.threads for run in runs), default=1)
    cores = "One thread" if threads == 1 else f"{threads} threads"
    setting = f"{cores} and {limits} s a job. Seeds in lsopt's means: {', '.join(seeds)}."
    _print(tables, [*notes, setting, *provenance((r.versions, r.hardware) for r in runs)], style)
    return 1 if any(run.state == FAILED for run in runs) else 0


def _print(tables: "list[Table]", notes: list[str], style: str) -> None:
    from lsopt.summaries.formats import FORMATS, printable
    from lsopt.summaries.table import Table

    for table in tables:
        print(FORMATS[style](Table(table.columns, [])))
    for note in dict.fromkeys([*(note for table in tables for note in table.notes), *notes]):
        print(printable(note))


def _tell(message: str) -> None:
    from lsopt.summaries.formats import printable

    print(printable(message), file=sys.stderr, flush=True)


def _selection(args: argparse.Namespace) -> "Selection":
    from lsopt.bench.selection import Selection

    return Selection(
        None if args.tlim is None else _limits(args.tlim),
        None if args.seeds is None else _seeds(args.seeds),
        None if args.peers is None else _peers(args.peers),
        None if args.only is None else args.only.split(","),
        Settings(threads=1 if args.threads is None else args.threads).threads,
        args.solver or "glpk",
    )


def _limits(text: str) -> list[float]:
    with suppress(ValueError):
        limits = list(dict.fromkeys(map(float, text.split(","))))
        if all(0 < limit < math.inf for limit in limits):
            return limits
    raise InputError(f"--tlim must be seconds above 0, such as 30 or 2,5,10, not {text!r}")


def _seeds(text: str) -> list[int]:
    try:
        return list(dict.fromkeys(int(seed) for seed in text.split(",")))
    except ValueError:
        raise InputError(f"--seeds must be whole numbers such as 1,2,3, not {text!r}") from None


def _peers(text: str) -> list[str]:
    from lsopt.bench.peers import PEERS

    names = [] if text == "none" else [name.strip().lower() for name in text.split(",")]
    if unknown := [name for name in names if name not in PEERS]:
        raise InputError(f"--peers: {unknown[0]!r} is not one of {', '.join(PEERS)} or none")
    return list(dict.fromkeys(names))
