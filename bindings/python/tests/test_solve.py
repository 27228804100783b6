import gc
import itertools
import pickle
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sparse

import miqp

# Minimise 5 on - 6 x + x², with x <= 10 on: the README's model.
README = dict(
    H=[[0, 0], [0, 2]], f=[5, -6], A=[[-10, 1]], row_lower=[-100], row_upper=[0],
    lower=[0, 0], upper=[1, 10], integers=[0],
)  # fmt: skip


def random_problem(seed, n=5, m=3):
    """Every variable is an integer from -2 to 2, so the optimum can be enumerated."""
    rng = np.random.default_rng(seed)
    M = rng.normal(size=(n, n)) * (rng.random((n, n)) < 0.5)
    A = rng.integers(-3, 4, (m, n)).astype(float)
    middle = A @ rng.integers(-2, 3, n)
    return dict(
        H=M.T @ M, f=3 * rng.normal(size=n), A=A, row_lower=middle - rng.integers(0, 3, m),
        row_upper=middle + rng.integers(0, 3, m), lower=np.full(n, -2.0), upper=np.full(n, 2.0), integers=range(n),
    )  # fmt: skip


def enumerated(p):
    points = np.array(list(itertools.product(range(-2, 3), repeat=len(p["f"]))))
    rows = points @ p["A"].T
    feasible = ((rows >= p["row_lower"]) & (rows <= p["row_upper"])).all(axis=1)
    points = points[feasible & ((points >= p["lower"]) & (points <= p["upper"])).all(axis=1)]
    return min(((points @ p["H"]) * points).sum(axis=1) / 2 + points @ p["f"], default=np.inf)


def test_the_readme_model():
    result = miqp.solve(**README)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(-4) and result.bound == pytest.approx(-4) and result.gap <= 1e-6
    assert result.x == pytest.approx([1, 3])
    assert result.row_duals is None and result.reduced_costs is None
    assert result.nodes >= 1 and result.solve_seconds > 0 and result.stats["workers"] == 1
    assert "optimal" in repr(result)
    assert pickle.loads(pickle.dumps(result)).x == pytest.approx([1, 3])


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_matrix])
def test_optima_equal_enumeration(seed, form):
    p = random_problem(seed)
    result = miqp.solve(**{**p, "H": form(p["H"]), "A": form(p["A"])})
    assert result.objective == pytest.approx(enumerated(p), abs=1e-5)


def strided(a):
    return np.repeat(a, 2, axis=-1)[..., ::2]


def with_repeats(a):
    """Compressed columns in which each entry comes twice, in halves, with the rows in falling order."""
    rows, columns = a.shape
    halves = np.repeat(a[::-1].T.ravel(), 2) / 2
    indices = np.tile(np.repeat(np.arange(rows)[::-1], 2), columns)
    return sparse.csc_matrix((halves, indices, 2 * rows * np.arange(columns + 1)), shape=a.shape)


DENSE_FORMS = [
    np.ndarray.tolist,
    np.asfortranarray,
    strided,
    lambda a: a[::-1].copy()[::-1],
    lambda a: np.ma.array(a, mask=False),
    lambda a: np.vectorize(Fraction, otypes=[object])(a),
    *[lambda a, t=t: a.astype(t) for t in ("i1", "i8", "f2", "f4", ">f8", np.longdouble, complex)],
]
SPARSE_FORMS = [
    with_repeats,
    lambda a: sparse.csc_array(a.astype("i2")),
    lambda a: sparse.csr_array(a.astype("f4")),
    lambda a: sparse.csr_matrix(a).todense(),
    *[getattr(sparse, name + "_matrix") for name in ("coo", "lil", "dok", "dia", "bsr")],
]


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("form", DENSE_FORMS + SPARSE_FORMS)
def test_every_form_of_array_means_the_same(form):
    p = random_problem(3)
    M = np.random.default_rng(1).integers(-2, 3, (5, 5))
    p["H"], p["f"] = (M.T @ M).astype(float), np.round(p["f"])
    names = ["H", "A"] + (["f", "row_lower", "row_upper", "lower", "upper"] if form in DENSE_FORMS else [])
    assert miqp.solve(**{**p, **{name: form(p[name]) for name in names}}).objective == pytest.approx(enumerated(p))


@pytest.mark.parametrize(
    "change",
    [
        {"f": [[5], [-6]]},
        {"f": sparse.csr_matrix([[5, -6]])},
        {"A": [-10, 1]},
        {"lower": 0, "row_upper": 0, "row_lower": None},
        {"row_lower": -np.inf},
        {"integers": [True, False]},
        {"integers": {0}},
        {"integers": 0},
        {"integers": np.array([0.0])},
        {"start": [0, np.nan]},
        {"gap": 0, "abs_gap": 0, "threads": 0, "deterministic": True, "time_limit": np.inf, "node_limit": None},
    ],
)
def test_other_ways_to_say_the_same(change):
    assert miqp.solve(**{**README, **change}).x == pytest.approx([1, 3])


def test_single_precision_may_be_asymmetric_by_its_own_rounding():
    H = np.array([[2, 1], [1 + 2e-7, 2]], dtype=np.float32)
    assert miqp.solve(H, [-3, -3]).x == pytest.approx([1, 1])


def test_an_entry_that_is_none_is_no_bound():
    identity, f = np.eye(2), [3, -3]
    assert miqp.solve(identity, f, lower=[None, 0], upper=(0, None)).x == pytest.approx([-3, 3])
    solver = miqp.Solver(identity, f, identity, row_lower=[-1, None], row_upper=[None, 1])
    assert solver.solve().x == pytest.approx([-1, 1])
    solver.update(row_lower=[None, None], lower=[[-2], [None]])
    assert (solver.row_lower.tolist(), solver.lower.tolist()) == ([-np.inf, -np.inf], [-2, -np.inf])
    with pytest.raises(ValueError, match=r"upper\[1\] is NaN"):
        solver.update(upper=[None, np.nan])


def test_absent_parts():
    assert miqp.solve(None, [1, -1], lower=0, upper=2).x == pytest.approx([0, 2])
    assert miqp.solve(np.eye(2), None, lower=1, A=[], integers=[]).objective == pytest.approx(1)
    assert miqp.solve(np.eye(2), [1, 1], np.zeros((0, 2)), [], []).row_duals.shape == (0,)
    assert miqp.solve(-2, 4, constant=1, maximize=True).objective == pytest.approx(5)
    assert miqp.solve(None, [], constant=3).objective == 3


@pytest.mark.parametrize(
    "change, error, message",
    [
        ({"H": np.eye(3)}, ValueError, r"H has shape \(3, 3\), but f has 2 entries"),
        ({"f": [1, 2, 3]}, ValueError, "f has 3 entries"),
        ({"H": [1, 2], "f": None}, ValueError, r"H has shape \(1, 2\), but must be square"),
        ({"H": sparse.eye(3)}, ValueError, r"H has shape \(3, 3\)"),
        ({"H": np.zeros((2, 2, 2))}, ValueError, "H must be a matrix"),
        ({"H": [[1, 0], [0]]}, ValueError, "H is not a rectangular"),
        ({"H": [[1, 1], [0, 2]]}, ValueError, r"H must be symmetric.*H\[0,1\] is 1 and H\[1,0\] is 0"),
        ({"H": sparse.csc_matrix([[1, 0], [1, 2]])}, ValueError, "H must be symmetric"),
        ({"H": [[0, 0], [0, np.nan]]}, ValueError, r"H\[1,1\] is NaN"),
        ({"H": np.float32([[0, 0], [0, np.inf]])}, ValueError, r"H\[1,1\] is \+Inf"),
        ({"H": [[0, 0], [0, -2]]}, miqp.NonconvexError, r"H: .*x\[1\]"),
        ({"H": None, "f": None}, ValueError, "H and f"),
        ({"f": [np.nan, 0]}, ValueError, r"f\[0\] is NaN"),
        ({"f": [1e61, 0]}, ValueError, r"f\[0\]"),
        ({"f": [1j, 0]}, TypeError, "f must hold real numbers"),
        ({"f": ["1", "2"]}, TypeError, "f must hold real numbers"),
        ({"f": [{}, 1]}, TypeError, "f must hold real numbers"),
        ({"f": np.eye(2)}, ValueError, "f must be a vector"),
        ({"f": np.ma.array([1, 2], mask=[0, 1])}, ValueError, "f has masked"),
        ({"A": [[1], [2]]}, ValueError, r"A has shape \(2, 1\), but must have a column for each of the 2"),
        ({"A": [[1, 2, 3]]}, ValueError, "A has shape"),
        ({"A": sparse.csr_matrix([[0, np.nan]])}, ValueError, r"A\[0,1\] is NaN"),
        ({"A": None}, ValueError, "row_lower has 1 entries, but there are 0 rows"),
        ({"row_upper": [0, 0]}, ValueError, "row_upper has 2 entries"),
        ({"row_upper": -np.inf}, ValueError, r"row_upper\[0\] is -Inf"),
        ({"row_lower": np.nan}, ValueError, r"row_lower\[0\] is NaN"),
        ({"lower": [0, np.nan]}, ValueError, r"lower\[1\] is NaN, but must be a number or -inf"),
        ({"upper": [1]}, ValueError, "upper has 1 entries"),
        ({"integers": [2]}, ValueError, "integers holds 2"),
        ({"integers": [-1]}, ValueError, "integers holds -1"),
        ({"integers": [0.5]}, ValueError, "integers holds 0.5"),
        ({"integers": [1, 1]}, ValueError, "integers holds 1 more than once"),
        ({"integers": [True]}, ValueError, "integers has 1 entries"),
        ({"start": [0, np.inf]}, ValueError, r"start\[1\]"),
        ({"constant": np.nan}, ValueError, "constant is NaN"),
        ({"time_limit": -1}, ValueError, "time_limit is -1"),
        ({"time_limit": "10s"}, TypeError, "time_limit"),
        ({"gap": np.nan}, ValueError, "gap is NaN"),
        ({"threads": 1.5}, ValueError, "threads is 1.5"),
        ({"node_limit": [1, 2]}, ValueError, "node_limit must be one number"),
        ({"engine": "fast"}, ValueError, 'engine is "fast"'),
        ({"timelimit": 1}, TypeError, "no option 'timelimit'.*time_limit"),
    ],
)
def test_refusals_name_the_argument(change, error, message):
    with pytest.raises(error, match=message):
        miqp.solve(**{**README, **change})


def test_a_problem_too_large_is_refused_before_it_is_stored():
    with pytest.raises(ValueError, match="too large"):
        miqp.solve(None, [1.0], sparse.coo_matrix((2**31 - 1, 1)))


def test_the_engine_can_be_chosen():
    solver = miqp.Solver(**README)
    for engine in ("sparse", "dense"):
        solver.update(engine=engine)
        result = solver.solve()
        assert (result.stats["engine"], result.objective) == (engine, pytest.approx(-4))


def test_a_large_sparse_problem_stays_sparse():
    n = 50_000  # A dense H would take 20 GB.
    H = sparse.diags([-1.0, 4.0, -1.0], [-1, 0, 1], shape=(n, n))
    x = np.sin(np.arange(n))
    result = miqp.solve(H, -H @ x, sparse.eye(n // 2, n), row_upper=2, time_limit=60)
    assert result.status == "optimal" and np.abs(result.x - x).max() < 1e-5


def test_statuses(endless):
    infeasible = miqp.solve(**{**README, "row_lower": 11, "row_upper": 12})
    assert (infeasible.status, infeasible.x, infeasible.objective) == ("infeasible", None, np.inf)
    assert miqp.solve(None, [1]).status == "unbounded"
    assert miqp.solve(**endless, node_limit=50).status == "node_limit"
    assert miqp.solve(**endless, time_limit=0).status == "time_limit"
    stopped = miqp.solve(**endless, time_limit=0.2, threads=1, start=np.zeros(70))
    assert stopped.status == "time_limit" and stopped.x is not None and stopped.bound < stopped.objective


@pytest.mark.parametrize("seed", range(10))
def test_duals_meet_the_kkt_conditions(seed):
    p = {**random_problem(seed), "integers": None}
    p["H"] = p["H"] + np.eye(5)
    r = miqp.solve(**p)
    assert p["H"] @ r.x + p["f"] == pytest.approx(p["A"].T @ r.row_duals + r.reduced_costs, abs=1e-6)
    rows = p["A"] @ r.x
    assert (np.abs(rows - p["row_lower"])[r.row_duals > 1e-6] < 1e-6).all()
    assert (np.abs(rows - p["row_upper"])[r.row_duals < -1e-6] < 1e-6).all()


@pytest.mark.parametrize("seed", range(20))
def test_a_solver_follows_every_change(seed):
    rng, p = np.random.default_rng(seed), random_problem(seed)
    solver = miqp.Solver(**p)
    for _ in range(15):
        other = random_problem(rng.integers(1 << 30))
        other["lower"], other["upper"] = rng.integers(-2, 1, 5), rng.integers(0, 3, 5)
        if rng.random() < 0.5:  # new values where the old ones were, and some zeros
            scale = rng.integers(0, 3, 5)
            other["H"], other["A"] = p["H"] * np.outer(scale, scale), p["A"] * rng.integers(-1, 3, (3, 5))
        change = {name: value for name, value in other.items() if rng.random() < 0.4}
        p.update(change)
        if "A" in change and rng.random() < 0.5:
            change["A"] = sparse.csc_matrix(change["A"])
        solver.update(**change, gap=rng.choice([1e-6, 1e-7], p=[0.9, 0.1]))
        assert solver.solve().objective == pytest.approx(enumerated(p), abs=1e-5)


def test_a_second_solve_is_warm_until_a_reset():
    rng = np.random.default_rng(0)
    M, A, b = rng.normal(size=(30, 30)), rng.normal(size=(40, 30)), rng.random(40)
    H, f, is_equality = M.T @ M + np.eye(30), 50 * rng.normal(size=30), np.arange(40) < 3
    solver = miqp.Solver(H, f, A, np.where(is_equality, b, -np.inf), b)
    cold = solver.solve().iterations
    solver.update(f=1.001 * f, row_lower=np.where(is_equality, 1.001 * b, -np.inf))
    solver.update(row_upper=1.001 * b, time_limit=100)
    assert solver.solve().iterations < cold / 4
    solver.reset()
    assert solver.solve().iterations > cold / 2


def test_a_solver_keeps_copies_and_survives_refusals():
    f = np.array([5.0, -6])
    solver = miqp.Solver(**{**README, "f": f})
    assert solver.last_result is None
    f[:] = 0
    first = solver.solve()
    for change in ({"f": [1, np.nan]}, {"H": [[0, 1], [0, 2]]}, {"upper": [0, 0], "A": [[1]]}):
        with pytest.raises(ValueError):
            solver.update(**change)
    assert solver.solve().objective == pytest.approx(-4)
    solver.update(H=[[0, 0], [0, -2]])
    with pytest.raises(miqp.NonconvexError, match="H: "):
        solver.solve()
    solver.update(H=README["H"], f=[5, -2], constant=1)
    assert solver.solve().objective == solver.last_result.objective == pytest.approx(1)
    solver.update(integers=[])
    assert solver.solve().x == pytest.approx([0.075, 0.75])
    with pytest.raises(ValueError, match="read-only"):
        solver.f[0] = 1
    del solver
    gc.collect()
    assert first.x == pytest.approx([1, 3])


def test_a_closed_solver_says_so():
    with miqp.Solver(**README) as solver, pytest.raises(TypeError, match="cannot be copied or pickled"):
        pickle.dumps(solver)
    solver.close()
    with pytest.raises(RuntimeError, match="closed"):
        solver.solve()


@pytest.mark.parametrize("name", ["cartpole.mps", "dispatch.lp", "tiny.json"])
def test_a_file_gives_the_command_lines_answer(name, root, command_line):
    (expected,) = command_line("solve", root / "instances" / name, "--json", "--threads", 1)
    solver = miqp.read(root / "instances" / name, threads=1)
    result = solver.solve()
    assert (result.status, result.objective, result.nodes) == tuple(
        expected[k] for k in ("status", "objective", "nodes")
    )
    assert dict(zip(solver.variable_names, result.x)) == expected["x"]
    assert result.stats.items() <= expected["stats"].items()
    assert solver.solve().objective == pytest.approx(expected["objective"])


def test_a_file_can_be_changed(tmp_path):
    path = tmp_path / "modèle.lp"
    path.write_text("Maximize\n 3 a + b\nSubject To\n room: a + b <= 4.5\nBounds\n a <= 2.5\nGeneral\n a\nEnd\n")
    solver = miqp.read(str(path))
    assert (solver.variable_names, solver.row_names, solver.integers) == (("a", "b"), ("room",), [0])
    assert [list(v) for v in (solver.f, solver.lower, solver.upper)] == [[3, 1], [0, 0], [2.5, np.inf]]
    assert solver.solve().objective == pytest.approx(8.5)
    solver.update(row_upper=solver.row_upper + 1)
    assert solver.solve().objective == pytest.approx(9.5)


def test_bad_and_doubtful_files(tmp_path):
    path = tmp_path / "model.mps"
    with pytest.raises(FileNotFoundError, match="model.mps"):
        miqp.read(path)
    with pytest.raises(IsADirectoryError):
        miqp.read(tmp_path)
    path.write_text("ROWS\n N cost\nCOLUMNS\n x nowhere 1\nENDATA\n")
    with pytest.raises(ValueError, match="model.mps.*4.*nowhere"):
        miqp.read(path)
    path.write_text("ROWS\n N cost\nCOLUMNS\n x cost -1\nBOUNDS\n UP b x -1\nENDATA\n")
    with pytest.warns(miqp.ModelWarning, match="model.mps") as caught:
        miqp.read(path)
    assert caught[0].filename == __file__


def test_fixed_duals_are_those_of_the_chosen_integers():
    solver = miqp.Solver(**{**README, "A": [[-2, 1]]})
    assert solver.solve().row_duals is None
    solver.update(fixed_duals=True)
    result = solver.solve()
    assert result.row_duals == pytest.approx([-2]) and result.reduced_costs == pytest.approx([1, 0], abs=1e-6)


@pytest.mark.filterwarnings("error")
def test_rows_with_no_bounds_get_a_warning():
    with pytest.warns(miqp.ModelWarning, match="A has no effect") as caught:
        miqp.solve([[2]], [-6], [[1]])
    assert caught[0].filename == __file__
    solver = miqp.Solver([[2]], [-6], [[1]])
    solver.update(row_upper=np.inf)
    assert solver.solve().x == pytest.approx([3])


@pytest.mark.parametrize("extension", ["mps", "lp.gz", "json"])
def test_a_problem_is_written_as_it_now_stands(extension, tmp_path, command_line):
    path, solver = tmp_path / f"model.{extension}", miqp.Solver(**README)
    solver.update(f=[5, -8], constant=1)
    solver.write(path)
    assert command_line("solve", path, "--json")[0]["objective"] == pytest.approx(-10)
    miqp.write(path, [[-1]], [2], upper=3)
    assert miqp.read(path).upper == [3]
    with pytest.raises(OSError, match="absent"):
        solver.write(tmp_path / "absent" / path.name)


def test_a_dense_hessian_is_not_copied_in_python():
    H = np.ones((600, 600))
    tracemalloc.start()
    assert miqp.solve(H, None, time_limit=0).status == "time_limit"
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < H.nbytes / 10
