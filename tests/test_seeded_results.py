"""What a seed gives is part of the release. The stored values are those of the first one."""

import json
import math
from pathlib import Path

import networkx as nx
import pytest

import edo_lib as edo

STORED = Path(__file__).with_name("seeded_results.json")
FLIP = edo.standard_bit_mutation
FAMILIES = edo.CoverProblem(nx.florentine_families_graph(), 9)
ALGORITHMS = {
    "one": edo.MuPlusOne,
    "nine": lambda **options: edo.MuPlusLambda(9, **options),
    "power law": lambda **options: edo.MuPlusLambda(edo.PowerLaw(1.5, 6), **options),
    "all or nothing": edo.OneMuPlusOneMu,
}
INSTANCES = {
    "padded trap": (*edo.paper_trap(4, isolated=9), {}),
    "families": (FAMILIES, FAMILIES.covers()[:1] * 3, {}),
    "onemax": (edo.Problem(range(9), fitness=len, threshold=6), [range(9)] * 3, {"mutation": FLIP}),
}


def outcome(algorithm, instance):
    problem, start, options = INSTANCES[instance]
    arguments = ALGORITHMS[algorithm](**options), problem, start
    settings = {"seed": 5, "max_evaluations": 500}
    run = edo.run(*arguments, target=math.inf, **settings)
    sample = edo.sample_runtimes(*arguments, runs=3, target=run.diversity, **settings)
    return [[sorted(x) for x in run.population], run.iterations, sample.evaluations.tolist()]


@pytest.mark.parametrize("instance", INSTANCES)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_runs_and_samples(algorithm, instance):
    stored = json.loads(STORED.read_text("utf-8"))
    assert outcome(algorithm, instance) == stored[f"{algorithm}, {instance}"]
