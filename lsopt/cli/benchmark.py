"""Compare lsopt with general MIP solvers at equal time, on one thread each."""

import argparse
import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from lsopt.bench.memory import watch_memory
from lsopt.bench.reliability import CHECKS, is_reliable
from lsopt.bench.suites import SCALING_PLANTS, SUITES, expand
from lsopt.errors import InputError

if TYPE_CHECKING:
    from lsopt.bench.measurement import Measurement
    from lsopt.summaries.table import Table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "names",
        metavar="NAME",
        nargs="*",
        help=f"instances, paths or suites ({', '.join(SUITES)}; default: lotsizelib). A first name "
        "of 'scaling' measures time and memory to a 2%% gap; 'evaluation' times one LP evaluation; "
        "'memory KEY=VALUE ...' follows one run's memory; 'reliability' checks replays and kills",
    )
    parser.add_argument("--tlim", type=float, help="seconds a job (default: 30; scaling: 600)")
    parser.add_argument("--seeds", metavar="LIST", help="lsopt's (default: 1,2,3; scaling: 1)")
    parser.add_argument(
        "--peers", metavar="LIST", help="or none (default: highs,scip,glpk,gurobi; scaling: highs)"
    )
    parser.add_argument("--jobs", type=int, default=1, help="how many run at once (default: 1)")
    parser.add_argument(
        "--output",
        metavar="FOLDER",
        type=Path,
        default=Path("outputs/benchmark"),
        help="keeps the results, which a rerun uses again (default: outputs/benchmark)",
    )
    parser.add_argument("--format", choices=["text", "markdown"], default="text")
    parser.add_argument("--only", choices=CHECKS, help="reliability: one of its checks")
    parser.add_argument("--runs", type=int, help="reliability: runs in a check (default: 20)")


def run(args: argparse.Namespace) -> int:
    if args.jobs < 1:
        raise InputError(f"--jobs must be 1 or more, not {args.jobs}")
    if args.tlim is not None and not (0 < args.tlim < math.inf):
        raise InputError(f"--tlim must be a number of seconds above 0, not {args.tlim:g}")
    modes = {
        "scaling": _scaling,
        "evaluation": _evaluation,
        "memory": _memory,
        "reliability": _reliability,
    }
    mode = modes.get(args.names[0] if args.names else "", _comparison)
    if mode is not _reliability and (args.only or args.runs is not None):
        raise InputError("--only and --runs belong to benchmark reliability")
    return mode(args)


def _comparison(args: argparse.Namespace) -> int:
    from lsopt.bench.comparison import comparison_jobs, comparison_tables
    from lsopt.bench.peers import PEERS
    from lsopt.bench.runner import Runner

    peers, seeds = _peers(args.peers or ",".join(PEERS)), _seeds(args.seeds or "1,2,3")
    jobs = comparison_jobs(expand(args.names or ["lotsizelib"]), peers, seeds, args.tlim or 30.0)
    runs = Runner(args.output, _tell).run_all(jobs, args.jobs)
    return _report(comparison_tables(runs), runs, seeds, args.format)


def _scaling(args: argparse.Namespace) -> int:
    from lsopt.bench.plot_scaling import plot_scaling
    from lsopt.bench.runner import Runner
    from lsopt.bench.scaling import measure_scaling, scaling_table

    peers, seeds = _peers(args.peers or "highs"), _seeds(args.seeds or "1")
    sources, runner = expand(args.names[1:] or SCALING_PLANTS), Runner(args.output, _tell)
    points = measure_scaling(runner, sources, peers, seeds, args.tlim or 600.0, args.jobs)
    plot_scaling(points, args.output / "scaling.png")
    _tell(f"Wrote {args.output / 'scaling.png'}")
    runs = [run for point in points for run in point.runs]
    return _report([scaling_table(points)], runs, seeds, args.format)


def _evaluation(args: argparse.Namespace) -> int:
    from lsopt.bench.evaluation import evaluation_table, measure_evaluation
    from lsopt.bench.runner import check_writable
    from lsopt.bench.tables import provenance

    _refuse_jobs(args, args.names[1:])
    check_writable(args.output)
    record = measure_evaluation(args.output)
    notes = provenance([(record["versions"], record["hardware"])])
    _print([evaluation_table(record)], notes, args.format)
    return 0 if record["agreeing"] == record["flips"] else 1


def _memory(args: argparse.Namespace) -> int:
    _refuse_jobs(args, [name for name in args.names[1:] if "=" not in name])
    return watch_memory(args.names[1:])


def _reliability(args: argparse.Namespace) -> int:
    _refuse_jobs(args, args.names[1:])
    if args.runs is not None and args.runs < 1:
        raise InputError(f"--runs must be 1 or more, not {args.runs}")
    return int(not is_reliable(args.only, args.runs or 20))


def _refuse_jobs(args: argparse.Namespace, instances: list[str]) -> None:
    if instances or args.tlim or args.seeds or args.peers:
        raise InputError(f"benchmark {args.names[0]} takes no instance, --tlim, --seeds or --peers")


def _report(tables: "list[Table]", runs: "list[Measurement]", seeds: list[int], style: str) -> int:
    from lsopt.bench.measurement import FAILED
    from lsopt.bench.tables import provenance

    setting = (
        f"One thread and {runs[0].job.tlim:g} s a job. "
        f"Seeds in lsopt's means: {', '.join(map(str, seeds))}."
    )
    _print(tables, [setting, *provenance((run.versions, run.hardware) for run in runs)], style)
    return 1 if any(run.state == FAILED for run in runs) else 0


def _print(tables: "list[Table]", notes: list[str], style: str) -> None:
    from lsopt.summaries.formats import FORMATS, printable
    from lsopt.summaries.table import Table

    for table in tables:
        print(FORMATS[style](Table(table.columns, [])))
    for note in (*(note for table in tables for note in table.notes), *notes):
        print(printable(note))


def _tell(message: str) -> None:
    from lsopt.summaries.formats import printable

    print(printable(message), file=sys.stderr, flush=True)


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
