"""Show what changed between two runs: costs, service, load and lots.

Periods are matched by label, and products and machines by name. No code of a record is run.
"""

import argparse
import re
from pathlib import Path

from lsopt.errors import InputError
from lsopt.report.terminal import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", metavar="RUN_A", type=Path, help="the folder of the earlier run")
    parser.add_argument("b", metavar="RUN_B", type=Path, help="the folder of the later run")
    parser.add_argument(
        "--output", metavar="FILE", type=Path, help="the page (default: outputs/compare_A_B.html)"
    )


def run(args: argparse.Namespace) -> int:
    from lsopt.summaries.compare.findings import compare
    from lsopt.summaries.compare.saved import open_run
    from lsopt.summaries.compare.views import as_terminal_text, write_comparison_page

    folders = [args.a.expanduser(), args.b.expanduser()]
    names = (re.sub(r"[^\w.-]+", "-", folder.resolve().name)[:60] for folder in folders)
    page = (args.output or Path("outputs", f"compare_{'_'.join(names)}.html")).expanduser()
    if page.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--output {page}: the page's name must end in .html")
    a, b = map(open_run, folders, "AB")
    findings = compare(a, b)
    say(as_terminal_text(findings))
    write_comparison_page(findings, page)
    say(f"\nWrote {page}")
    return int(a.record.objective is None or b.record.objective is None)
