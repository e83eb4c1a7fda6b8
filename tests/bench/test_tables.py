"""The tables' arithmetic, on measurements made up for it."""

from pytest import approx

import lsopt
from lsopt.bench.brief import brief_table
from lsopt.bench.comparison import comparison_tables
from lsopt.bench.measurement import FINISHED, Job, Measurement
from lsopt.bench.scaling import Point, measure_scaling
from lsopt.bench.suites import expand


def measured(instance, contender, steps, seed=None, bound=None, checksum=""):
    job = Job(instance, checksum, contender, seed, 30)
    return Measurement(job, FINISHED, improvements=steps, bound=bound, seconds=30)


def columns(table):
    return {column.title: column.values for column in table.columns}


def test_costs_gaps_and_times_are_means_over_seeds():
    details, standings = comparison_tables(
        [
            measured("a", "lsopt", [[1, 2000], [2, 1009], [5, 1000]], seed=1, bound=900),
            measured("a", "lsopt", [[4, 1010]], seed=2, bound=1010),
            measured("a", "highs", [[3, 1200], [7, 1000.5]]),
            measured("a", "scip", [[3, 1100]]),
            measured("b", "lsopt", [[1, 90]], seed=1),
            measured("b", "highs", []),
            measured("b", "scip", [[2, 100]]),
            measured("c", "lsopt", [[1, 50]], seed=1),
            measured("c", "lsopt", [], seed=2),
            measured("c", "highs", [[1, 60]]),
        ]
    )
    figures = columns(details)
    assert figures["cost"][:3] == [1005, 1000.5, 1100]
    assert figures["above best %"][:3] == approx([0.5, 0.05, 10])
    assert figures["proven gap %"][:2] == [approx(5), None]
    assert figures["s to 1%"][:3] == [3, 7, None]
    assert figures["s to 0.1%"][:3] == [None, 7, None]
    assert figures["note"][4:7] == ["no plan", "", "no plan (1 of 2)"]
    margin = 100 * 4.5 / 1000.5
    assert columns(standings)["found by"] == ["HiGHS", "SCIP", "HiGHS", ""]
    assert columns(standings)["lsopt above peer %"] == approx([margin, -10, None, margin / 2 - 5])
    assert standings.notes[0].endswith(": c.")


def test_a_bundled_best_cost_is_the_reference():
    checksum = lsopt.read("pp08a").checksum()
    details, _ = comparison_tables([measured("pp08a", "lsopt", [[1, 7497]], checksum=checksum)])
    assert columns(details)["above best %"] == approx([2])


def test_a_brief_table_has_the_peers_and_the_published_cost_beside_lsopt():
    table = brief_table(
        [
            measured("multilsb/SET1_01", "lsopt", [[2, 3e4], [9, 22382.45 * 1.02]], 1, bound=2e4),
            measured("multilsb/SET1_01", "highs", [[3, 25000]], bound=20000),
            measured("multilsb/SET1_02", "lsopt", [[4, 27584.79 * 0.99]], seed=1),
            measured("multilsb/SET1_02", "highs", []),
        ]
    )
    figures = columns(table)
    assert figures["above it %"] == approx([2, -1]) and figures["first plan s"] == [2, 4]
    assert (figures["HiGHS"], figures["HiGHS gap %"]) == ([25000, None], [approx(20), None])
    assert figures["note"] == ["", "HiGHS: no plan"]
    assert "0.500% on average, 2.000% at most" in table.notes[0] and "Miller" in table.notes[1]


def test_a_time_counts_only_if_every_seed_reached_the_gap():
    near, far = (measured("a", "lsopt", [[1, 100]], bound=bound) for bound in (98, 97))
    assert Point(5, [near, near]).seconds == 30
    assert Point(5, [near, far]).seconds is None


def test_a_peer_drops_out_of_the_scaling_after_its_first_miss(tmp_path):
    class OnlySmallPlantsForPeers:
        folder = tmp_path

        def run_all(self, jobs, at_once):
            assert all(case.instance().checksum() == job.checksum for job, case in jobs)
            return [
                Measurement(job, FINISHED, "", [[1, 9]], self.bound(job), seconds=1)
                for job, _ in jobs
            ]

        def bound(self, job):
            return 9 if job.contender == "lsopt" or job.instance == "plant-2-1-3-1" else 1

    plants = ["plant-4-1-3-1", "plant-2-1-3-1", "plant-3-1-3-1"]
    points = measure_scaling(OnlySmallPlantsForPeers(), plants, ["highs"], [1], 5, 1)
    assert [(p.products, p.seconds) for p in points if p.contender == "highs"] == [
        (2, 1),
        (3, None),
    ]
    assert [p.products for p in points if p.contender == "lsopt"] == [2, 3, 4]


def test_suites_hold_readable_instances_once_each():
    sources = expand(["lotsizelib", "medium", "variants", "pp08a"])
    assert len({lsopt.read(source).checksum() for source in sources}) == len(sources) == 28
