"""format1/ is a record of the first release. Every release must open it: never make it anew."""

import math
from pathlib import Path

import pytest

import lsopt
from lsopt.records.job import settings_from_json
from lsopt.records.record import find_runs, read_record
from lsopt.runs.replay import replay
from lsopt.summaries.groups import group_runs

RUN = Path(__file__).parent / "format1"
COST = 6675.2024


def test_its_result_and_trace_are_read():
    assert find_runs(RUN.parent) == [RUN]
    record = read_record(RUN)
    assert (record.instance, record.status, record.objective) == ("small", "feasible", COST)
    assert math.isclose(sum(record.costs.values()), COST)
    assert [(step.iteration, step.best) for step in record.trace] == [(n, COST) for n in range(4)]
    settings = settings_from_json(record.settings)
    assert (settings.algo, settings.iterations, settings.model_options) == (
        "hybrid",
        3,
        {"fee": 10},
    )
    assert [group.runs for group in group_runs(RUN)] == [[record]]


@pytest.mark.parametrize("plan", ["plan.csv", "plan.xlsx", "lsopt-inputs/start.csv"])
def test_its_data_model_and_plans_are_read(plan):
    instance = lsopt.read(RUN / "lsopt-inputs/small.dat")
    assert instance.checksum() == read_record(RUN).instance_checksum
    verdict = lsopt.verify(instance, RUN / plan, str(RUN / "lsopt-inputs/fee.py"), {"fee": 10})
    assert verdict.feasible
    assert verdict.objective == pytest.approx(COST)


def test_it_can_be_replayed_though_the_search_may_have_changed():
    again = replay(read_record(RUN))
    assert again.error is None
    assert again.result.objective <= COST + 1e-6
    assert not [change for change in again.changes if change.startswith(("The data", "The model"))]
