"""The range of each notebook's parameters, checked before any long work."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from edo_lib.errors import InputError, require_int, require_number
from edo_lib.paper.instances import paper_graph, paper_trap
from edo_lib.paper.optimum import require_listable
from edo_lib.paper.problem import CoverProblem

Values = dict[str, Any]
Rule = Callable[[str, Any], Any]
READER_OPTIONS = "format", "index", "encoding", "header", "delimiter", "columns", "comments"
_ANSWERS = {"": None, "none": None, "true": True, "yes": True, "false": False, "no": False}


def whole(low: int, high: int | None = None) -> Rule:
    return lambda name, value: require_int(name, value, low, high)


def optional(rule: Rule) -> Rule:
    return lambda name, value: None if value is None else rule(name, value)


def several(rule: Rule, *, fewest: int = 1) -> Rule:
    def check(name: str, values: object) -> list[Any]:
        if not isinstance(values, list | tuple) or len(values) < fewest:
            raise InputError(
                f"{name} must be a list of at least {fewest}, not {values!r}. "
                f'With papermill, write -y "{name}: [2, 4]".'
            )
        return list(dict.fromkeys(rule(f"Each of {name}", value) for value in values))

    return check


def _exponent(name: str, value: object) -> float:
    if not 0 <= (beta := require_number(name, value)) <= 10:
        raise InputError(f"{name} must be between 0 and 10, not {value}.")
    return beta


def _text(name: str, value: object) -> str:
    return str(value)


def _yes_or_no(name: str, value: object) -> bool | None:
    if str(value).lower() not in _ANSWERS:
        raise InputError(f"{name} must be yes, no or empty, not {value!r}.")
    return _ANSWERS[str(value).lower()]


def _even_mu(values: Values) -> None:
    paper_trap(values["mu"])


def _preliminaries(values: Values) -> None:
    require_int("zeros", values["zeros"], 1, values["bits"])
    problem = CoverProblem(paper_graph(), values["k"])
    problem.search.require_some()
    problem.require_feasible(problem.as_population([values["parent"]]), "The parameter parent")


def _local_optimum(values: Values) -> None:
    _even_mu(values)
    problem = CoverProblem(paper_graph(), values["k"])
    problem.search.require_some()
    try:
        require_listable(problem.search.count(), values["max_mu"])
    except InputError as error:
        raise InputError(f"Lower max_mu or k. {error}") from None


def _runtime(values: Values) -> None:
    _even_mu(values)
    k, mu, largest = values["k"], values["mu"], values["max_simulated"]
    values["lam"] = lam = mu if values["lam"] is None else values["lam"]
    if lam < mu:
        raise InputError(f"Theorem 1 needs λ ≥ μ, but lam = {lam} and mu = {mu}.")
    if k * mu > max(largest, 24):
        raise InputError(
            f"Simulating k = {k} with mu = {mu} takes about 2^{k * mu} iterations a run. "
            f"Lower k or mu, or set max_simulated to {k * mu} and wait."
        )
    if values["samples"] is None:
        values["samples"] = min(max(2**26 >> k * mu, 20), 400)
    if values["n"] < 2 * k * mu:
        raise InputError(f"n must be at least 2·k·mu = {2 * k * mu}, not {values['n']}.")
    require_int("max_simulated", largest, 3 * min(values["mus"]))
    require_int("max_exact", values["max_exact"], largest)


def _offspring(values: Values) -> None:
    from edo_lib.chapters.offspring.power_law import default_upper, largest_upper

    mu = values["mu"]
    require_int("deadline", values["deadline"], 1, values["evaluations"])
    if values["upper"] is None:
        values["upper"] = default_upper(mu)
    if not mu <= values["upper"] <= largest_upper(mu):
        raise InputError(
            f"upper must be from mu = {mu}, below which the grid is never left, to "
            f"{largest_upper(mu)}, the limit of the exact chain; not {values['upper']}."
        )


def _your_graph(values: Values) -> None:
    from edo_lib.chapters.your_graph.source import choose_k, read_source

    source = read_source(values["graph"], *(values[name] for name in READER_OPTIONS))
    if values["k"] is not None:
        choose_k(source.graph, values["k"], values["slack"], values["seed"])


class Rules(NamedTuple):
    each: Mapping[str, Rule]
    together: Callable[[Values], None] = lambda values: None


_RUNS, _BUDGET = whole(2, 10**6), whole(100, 10**9)
RULES = {
    "01_introduction": Rules(
        {"mu": whole(2, 10), "lam": whole(2, 6), "evaluations": _BUDGET}, _even_mu
    ),
    "02_preliminaries": Rules(
        {"mu": whole(2, 10), "lam": whole(2, 10), "bits": whole(2, 24), "zeros": whole(1)}
        | {"evaluations": _BUDGET, "k": whole(0), "parent": several(whole(0)), "runs": _RUNS},
        _preliminaries,
    ),
    "03_local_optimum": Rules(
        {"mu": whole(2, 16), "lam": whole(2, 6), "k": whole(0), "max_mu": whole(2, 20)}
        | {"max_m": whole(1, 20), "runs": _RUNS, "evaluations": _BUDGET},
        _local_optimum,
    ),
    "04_runtime": Rules(
        {"mus": several(whole(2, 6)), "max_simulated": whole(6, 40), "max_exact": whole(6, 200)}
        | {"runs": _RUNS, "scheduler": _text, "k": whole(4, 20), "mu": whole(2, 6)}
        | {"lam": optional(whole(2, 8)), "n": whole(16, 10**6), "samples": optional(_RUNS)},
        _runtime,
    ),
    "05_conclusion": Rules({"k": whole(1, 40), "max_mu": whole(2, 8), "runs": _RUNS}),
    "06_offspring": Rules(
        {"mu": whole(3, 6), "max_mu": whole(3, 8), "universal": whole(0, 200)}
        | {"isolated": whole(0, 10**6), "betas": several(_exponent), "k": whole(1, 40)}
        | {"upper": optional(whole(1)), "runs": _RUNS, "evaluations": _BUDGET}
        | {"deadline": whole(1)},
        _offspring,
    ),
    "07_census": Rules(
        {"mus": several(whole(2, 5)), "max_n": whole(1, 7)}
        | {"mus_at_8": several(whole(2, 3), fewest=0)}
    ),
    "08_your_graph": Rules(
        {"graph": _text, "k": optional(whole(0)), "slack": whole(0), "mu": whole(2, 10)}
        | {"runs": whole(2, 1000), "evaluations": _BUDGET, "index": optional(whole(0))}
        | dict.fromkeys(["format", "encoding", "delimiter", "columns"], _text)
        | dict.fromkeys(["header", "comments"], _yes_or_no),
        _your_graph,
    ),
}


def check_parameters(stem: str, values: Mapping[str, Any]) -> Values:
    """The notebook's parameters in their proper types, with each derived default filled in.

    >>> check_parameters("05_conclusion", {"seed": 1, "k": 4, "max_mu": 6, "runs": 1e3})
    {'seed': 1, 'k': 4, 'max_mu': 6, 'runs': 1000}
    """
    rules = RULES[stem]
    each = {"seed": whole(0, 2**63), **rules.each}
    checked = {name: rule(name, values[name]) for name, rule in each.items()}
    rules.together(checked)
    return checked
