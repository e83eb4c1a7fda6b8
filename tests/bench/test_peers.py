"""Each peer, through its real library, against brute force."""

import io
import json
from math import inf

import pytest
from pytest import approx

from lsopt.bench.cases import Case
from lsopt.bench.measurement import Job
from lsopt.bench.peers import PEERS
from lsopt.bench.runner import read_journal
from lsopt.bench.worker import run_peer
from lsopt.files.instances import write
from tests.brute_force import optimum_of_seed
from tests.random_instances import random_instance


class PlainJournal(io.StringIO):
    """Without the watchdog, which would end the process of the tests."""

    def start_clock(self):
        self.started = True

    def write(self, **news):
        super().write(json.dumps(news | {"seconds": 0}) + "\n")


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("peer", PEERS)
def test_a_peer_reports_the_verified_optimum_and_a_bound(peer, seed, tmp_path):
    pytest.importorskip(PEERS[peer].package)
    write(random_instance(seed), tmp_path / "plant.dat")
    job, journal = Job("plant", "", peer, None, 30), PlainJournal()
    run_peer(job, Case(str(tmp_path / "plant.dat")), journal)
    measurement, optimum = read_journal(job, journal.getvalue()), optimum_of_seed(seed)
    assert journal.started
    if optimum == inf:
        assert measurement.infeasible and measurement.cost is None
    else:
        assert [measurement.cost, measurement.bound] == approx([optimum] * 2, rel=2e-4, abs=1e-5)
