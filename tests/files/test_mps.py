import random
from math import inf

import pytest
import swiglpk as glpk

from lsopt.errors import InputError
from lsopt.files.instances import read
from tests.brute_force import brute_force
from tests.files.samples import SHARED, needs_shared


def lot_sizing(rng, products=2, periods=3):
    """Rows as {name: [sense, right-hand side, terms]}, with the objective first."""
    backlog, overtime, open_end = (rng.random() < 0.5 for _ in range(3))
    cost = {}
    rows = {"cost": ["N", 0, cost]}
    for t in range(periods):
        rows[f"cap{t}"] = ["L", rng.randint(12, 30), {f"o{t}": -2} if overtime else {}]
        cost |= {f"o{t}": rng.randint(1, 9)} if overtime else {}
    for p in range(products):
        unit_time = rng.choice([0.5, 1, 2])
        for t in range(periods):
            x, y = f"x{p}_{t}", f"y{p}_{t}"
            cost |= {x: rng.randint(0, 2), y: rng.randint(1, 30)}
            rows[f"cap{t}"][2] |= {x: unit_time, y: rng.randint(0, 3)}
            rows[f"link{p}_{t}"] = ["L", 0, {x: 1, y: -99}]
            rows[f"bal{p}_{t}"] = ["E", rng.randint(1 if t else -3, 9), {x: 1}]
        for t in range(periods - 1 + open_end):
            for kind, sign in (("s", -1), ("r", 1))[: 1 + backlog]:
                cost[f"{kind}{p}_{t}"] = rng.randint(1, 9)
                rows[f"bal{p}_{t}"][2][f"{kind}{p}_{t}"] = sign
                if t + 1 < periods:
                    rows[f"bal{p}_{t + 1}"][2][f"{kind}{p}_{t}"] = -sign
    return rows


def mps_text(rows, rng=None):
    """With `rng`, names say nothing, the order is shuffled, and some rows change sign."""
    columns = list(dict.fromkeys(column for _, _, terms in rows.values() for column in terms))
    order, names, signs = list(rows), {}, dict.fromkeys(rows, 1)
    if rng:
        rng.shuffle(columns)
        rng.shuffle(order)
        names = {name: f"n{rng.randrange(10**9)}" for name in order + columns}
        signs |= {row: rng.choice([1, -1]) for row in order if row != "cost"}
    name = {old: names.get(old, old) for old in order + columns}
    lines = ["NAME test", "ROWS"]
    lines += [f" {rows[r][0].replace('L', 'G' if signs[r] < 0 else 'L')} {name[r]}" for r in order]
    lines += ["COLUMNS"]
    for c in columns:
        lines += [
            f" {name[c]} {name[r]} {signs[r] * rows[r][2][c]}" for r in order if c in rows[r][2]
        ]
    lines += ["RHS", *(f" b {name[r]} {signs[r] * rows[r][1]}" for r in order if rows[r][1])]
    lines += ["BOUNDS", *(f" BV b {name[c]}" for c in columns if c[0] == "y"), "ENDATA", ""]
    return "\n".join(lines)


def optimum_by_glpk(path):
    problem, options = glpk.glp_create_prob(), glpk.glp_iocp()
    glpk.glp_init_iocp(options)
    options.presolve = glpk.GLP_ON
    assert glpk.glp_read_mps(problem, glpk.GLP_MPS_FILE, None, str(path)) == 0
    glpk.glp_intopt(problem, options)
    solved = glpk.glp_mip_status(problem) == glpk.GLP_OPT
    optimum = glpk.glp_mip_obj_val(problem) if solved else inf
    glpk.glp_delete_prob(problem)
    return optimum


@pytest.mark.parametrize("seed", range(30))
def test_the_instance_has_the_optimum_of_the_file(tmp_path, seed):
    rng, path = random.Random(seed), tmp_path / "a"
    path.write_text(mps_text(lot_sizing(rng, rng.randint(1, 2), rng.randint(2, 3)), rng))
    assert brute_force(read(path))[0] == pytest.approx(optimum_by_glpk(path))


@pytest.mark.parametrize(
    ("row", "change", "cause"),
    [
        ("link0_0", {"y0_0": -1}, "no maximum lot"),
        ("link0_0", {"y0_0": 0, "y0_1": -99}, "also in another row"),
        ("bal0_1", {"s0_0": 0.9}, "differ in size"),
        ("bal0_1", {"x1_1": -1}, "2 production variables"),
        ("bal0_1", {"y0_1": 1}, "integer variables"),
        ("bal0_1", {"bought": 1}, "enter or leave"),
        ("bal0_1", {"s0_0": 0}, "capacity row in each period"),
        ("cap1", {"x0_1": 7}, "unit time"),
        ("cap1", {"idle": 1}, "'idle' is not"),
        ("cap1", {"y0_1": -1}, "negative time"),
        ("cost", {"s0_0": -1}, "negative cost"),
        ("extra", {"y0_0": 1, "y1_0": 1}, "also in another row"),
        ("extra", {"other": 1}, "'extra' is no balance"),
    ],
)
def test_another_structure_is_refused(tmp_path, row, change, cause):
    rows = lot_sizing(random.Random(5))
    rows.setdefault(row, ["L", 1, {}])[2].update(change)
    (tmp_path / "a.mps").write_text(mps_text(rows))
    with pytest.raises(InputError, match=f"a.mps: .*{cause}"):
        read(tmp_path / "a.mps")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("ENDATA", " UP b s0_0 3\nENDATA", "bound on 's0_0'"),
        ("ENDATA", " FX b y0_0 1\nENDATA", "bound on 'y0_0'"),
        ("ENDATA", " SC b x0_0 1\nENDATA", "bound type 'SC'"),
        (" BV b y0_0\n", "", "'x0_0' is not in exactly one"),
        ("BOUNDS", "RANGES\n r cap0 4\nBOUNDS", r"line \d+: the section 'RANGES'"),
        ("BOUNDS", " b cost 4\nBOUNDS", "has a constant"),
        ("BOUNDS", " second cap0 4\nBOUNDS", "second RHS"),
        ("ROWS", "OBJSENSE\n MAX\nROWS", "maximised"),
        ("RHS", " z nowhere 1\nRHS", "unknown row"),
        ("ENDATA", "", "without ENDATA"),
    ],
)
def test_what_an_instance_cannot_hold_is_refused(tmp_path, old, new, cause):
    (tmp_path / "a.mps").write_text(mps_text(lot_sizing(random.Random(5))).replace(old, new))
    with pytest.raises(InputError, match=cause):
        read(tmp_path / "a.mps")


@needs_shared
def test_rgn_is_refused():
    with pytest.raises(InputError, match="does not have the lot-sizing structure"):
        read(SHARED / "data/lotsizelib/rgn.mps")
