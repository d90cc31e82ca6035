import pytest

from sdpviz import InputError
from sdpviz.experiments import from_files, from_generator, grid
from sdpviz.experiments.trials import run_trial
from sdpviz.experiments.variants import parse_values
from sdpviz.io.problems import Request
from sdpviz.io.source import Source

CYCLE = from_generator("cycle")
TRIANGLE = Source("a/g.txt", b"3 3\n1 2 1\n2 3 1\n1 3 1\n")


def test_an_option_goes_to_the_solvers_that_have_it():
    options = parse_values(["omega=1, 1.5", "omega=1.50", "max-iterations=7", "rule=greedy"])
    trials = grid(CYCLE, ["mixing", "bcm", "rtr"], 2, options)
    assert [(trial.method, trial.options) for trial in trials if trial.seed == 1] == [
        ("mixing omega=1", {"omega": 1.0, "max_iterations": 7}),
        ("mixing omega=1.5", {"omega": 1.5, "max_iterations": 7}),
        ("bcm", {"max_iterations": 7, "rule": "greedy"}),
        ("rtr", {"max_iterations": 7}),
    ]
    assert len({trial.id for trial in trials}) == 8


def test_auto_takes_the_options_that_no_named_solver_has():
    auto, bcm = grid(CYCLE, ["auto", "bcm"], options={"omega": 1.2, "rule": "greedy"})
    assert (auto.options, bcm.options) == ({"omega": 1.2}, {"rule": "greedy"})


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ((["magic"],), "unknown solver"),
        ((["rtr"], 1, {"omega": 1}), "belongs to mixing"),
        ((["auto"], 1, {"omgea": 1}), "no solver has it"),
        ((["mixing"], 1, {"omega": [1, 2]}), "below 2"),
        ((["rtr"], 0), "seeds must be"),
        ((["rtr"], 1000, {"rank": range(1, 1000)}), "at most 200,000 runs"),
    ],
)
def test_a_bad_grid_is_refused_before_any_work(arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        grid(CYCLE, *arguments)


def test_a_trial_is_known_by_its_data_and_options_not_by_its_folder():
    def identity(source=TRIANGLE, request=None, **options):
        return grid(from_files([source], request=request), options=options)[0].id

    assert identity(tol="1e-3") == identity(Source("b/g.txt", TRIANGLE.data), tol=0.001)
    edited = Source("a/g.txt", TRIANGLE.data.replace(b"1 3 1", b"1 3 2"))
    others = [identity(edited), identity(request=Request(order=2)), identity(seed=1)]
    assert len({identity(), identity(rank=2), *others}) == 5


def test_files_of_one_name_keep_their_folders():
    files = [TRIANGLE, Source("b/g.txt", b""), Source("b/h.txt", b"")]
    assert [instance.name for instance in from_files(files)] == ["a/g.txt", "b/g.txt", "h.txt"]


def test_each_seed_draws_a_new_graph_unless_the_generator_has_its_own():
    def graphs(options):
        (instance,) = from_generator("erdos-renyi", options)
        return {instance.problem(seed).graph.heads.tobytes() for seed in range(3)}

    assert (len(graphs({})), len(graphs({"seed": 5}))) == (3, 1)
    with pytest.raises(InputError, match="the options are nodes"):
        from_generator("cycle", {"edges": 3})


@pytest.mark.parametrize(
    ("name", "kind", "asked", "posed"),
    [
        ("petersen", "partition", Request(parts=5), "partition"),
        ("bqp", None, None, "second-order"),
        ("bqp", "bqp", Request(order=1), "bqp"),
        ("poses", None, None, "rotations"),
        ("nonnegative", "factorize", None, "factorize"),
    ],
)
def test_generators_pose_their_problems(name, kind, asked, posed):
    assert from_generator(name, {}, kind, asked)[0].problem(0).kind == posed
    with pytest.raises(InputError, match="not sdp"):
        from_generator(name, {}, "sdp")[0].problem(0)


def test_a_row_tells_what_was_asked_from_what_was_found():
    (trial,) = grid(from_generator("cycle", {"nodes": 5}), options={"rank": 3, "seed": 4})
    row = run_trial(trial)
    assert (row["method"], row["solver"], row["seed"]) == ("auto", "mixing", 4)
    assert (row["instance_nodes"], row["set_rank"], row["value"]) == (5, 3, 4)
    assert row["objective"] == pytest.approx((25 + 5 * 5**0.5) / 8, rel=1e-6)
