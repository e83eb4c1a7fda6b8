"""One table, and plots, of all runs below a folder."""

import argparse
import sys
from pathlib import Path

_FORMATS = {".txt": "text", ".csv": "csv", ".md": "markdown", ".tex": "latex"}
_MOST_FAILURES = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", metavar="FOLDER", type=Path, help="searched for runs at any depth"
    )
    parser.add_argument(
        "--format",
        choices=list(_FORMATS.values()),
        help="the table's format (default: text, or by the extension of --output)",
    )
    parser.add_argument("--output", metavar="FILE", type=Path, help="write the table to this file")
    parser.add_argument(
        "--counters", action="store_true", help="add iterations, destructions and improvements"
    )
    parser.add_argument(
        "--plots",
        metavar="DIR",
        type=Path,
        help="draw the cost by iteration and the gap over time, for each instance, in this folder",
    )
    parser.add_argument("--plot-format", choices=["png", "pdf", "svg"], default="png")


def run(args: argparse.Namespace) -> int:
    from lsopt.atomic import replacing
    from lsopt.summaries.formats import FORMATS, printable
    from lsopt.summaries.groups import failure, group_runs
    from lsopt.summaries.table import summary_table

    def tell(message: str) -> None:
        print(printable(message), file=sys.stderr)

    groups = group_runs(args.folder)
    suffix = args.output.suffix.lower() if args.output else ""
    text = FORMATS[args.format or _FORMATS.get(suffix, "text")](
        summary_table(groups, args.counters)
    )
    if args.output:
        with replacing(args.output) as temporary:
            temporary.write_text(text, encoding="utf-8", errors="replace")
        tell(f"Wrote {args.output}")
    else:
        print(text, end="", flush=True)
    failed = [record for group in groups for record in group.runs if failure(record)]
    for record in failed[:_MOST_FAILURES]:
        tell(f"Failed: {record.folder}: {failure(record)}")
    if len(failed) > _MOST_FAILURES:
        tell(f"Failed: {len(failed) - _MOST_FAILURES} more")
    if args.plots:
        from lsopt.summaries.plots import draw_plots

        written = draw_plots(groups, args.plots, args.plot_format, tell)
        for path in written:
            tell(f"Wrote {path}")
        if not written:
            tell("Nothing to plot: no finished run has a plan and a trace.csv")
    return 0
