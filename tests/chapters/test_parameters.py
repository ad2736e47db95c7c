from pathlib import Path

import nbformat
import pytest
import yaml

import edo_lib as edo
from edo_lib.builder.parameters import read_parameters
from edo_lib.chapters.parameters import RULES, check_parameters

CHECKOUT = Path(__file__).parents[2]
PROFILES = yaml.safe_load((CHECKOUT / "book" / "profiles.yml").read_text(encoding="utf-8"))


def defaults(stem):
    notebook = nbformat.read(CHECKOUT / "notebooks" / f"{stem}.ipynb", as_version=4)
    return {name: p.default for name, p in read_parameters(stem, notebook).items()}


@pytest.mark.parametrize("profile", ["full", *PROFILES])
@pytest.mark.parametrize("stem", RULES)
def test_every_parameter_has_a_rule_that_every_profile_meets(stem, profile):
    values = defaults(stem) | PROFILES.get(profile, {}).get(stem, {})
    assert check_parameters(stem, values).keys() == values.keys()


@pytest.mark.parametrize(
    ("stem", "values", "message"),
    [
        ("01_introduction", {"seed": -1}, "seed must be at least 0"),
        ("02_preliminaries", {"k": 9}, "more than the graph's 8 vertices"),
        ("02_preliminaries", {"k": 2}, "no cover of size k = 2"),
        ("02_preliminaries", {"parent": [1, 2]}, "is no cover"),
        ("02_preliminaries", {"parent": [1, 2, 4, 9]}, "label 9 is not a vertex"),
        ("03_local_optimum", {"mu": 5}, "even μ"),
        ("03_local_optimum", {"k": 7}, "Lower max_mu or k. The landscape has"),
        ("04_runtime", {"mu": 4, "lam": 3}, "λ ≥ μ"),
        ("04_runtime", {"mu": 4, "k": 10}, "2\\^40"),
        ("04_runtime", {"mus": "[2,4]"}, "must be a list"),
        ("04_runtime", {"runs": "many"}, "whole number"),
        ("06_offspring", {"upper": 3}, "upper must be from mu = 4"),
        ("06_offspring", {"upper": 50}, "limit of the exact chain"),
        ("08_your_graph", {"k": 13}, "No cover of size k = 13 exists.*14"),
        ("08_your_graph", {"k": 35}, "more than the graph's 34 vertices"),
        ("08_your_graph", {"header": "maybe"}, "yes, no or empty"),
        ("08_your_graph", {"graph": "missing.gml"}, "missing.gml"),
    ],
)
def test_bad_parameters_are_named(stem, values, message):
    with pytest.raises(edo.InputError, match=message):
        check_parameters(stem, defaults(stem) | values)
