"""With default options, the papers' solvers certify the published values."""

import pytest

import sdpviz

RULES = ("cyclic", "uniform", "permutation", "importance", "greedy")
SOLVERS = [pytest.param("bcm", {"rule": rule}, id=f"bcm-{rule}") for rule in RULES]
SOLVERS += [pytest.param(s, {}, id=s) for s in ("bcm2", "admm-bm", "admm-bm2", "rgd", "rtr")]


@pytest.mark.parametrize(("solver", "options"), SOLVERS)
@pytest.mark.parametrize("name", ["G1", "G11", "G14", "G22"])
def test_a_certified_gap_of_1e_4(data, gset_reference, name, solver, options):
    problem = sdpviz.MaxCut(sdpviz.read_graph(data / "gset" / f"{name}.txt"))
    result = sdpviz.solve(problem, solver, tol=1e-4, polish_seconds=0, **options)
    optimum = float(gset_reference[name]["sdp_value"])
    assert (result.status, result.certificate) == ("optimal", "proved")
    assert optimum * (1 - 1e-4) <= result.objective <= optimum * (1 + 1e-7)
    assert optimum * (1 - 1e-7) <= result.bound <= optimum * (1 + 1.001e-4)
