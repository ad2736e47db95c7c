"""The results of a sweep, as rows of a table."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from edo_lib.simulation.engines import COLUMNS as OUTCOME_COLUMNS
from edo_lib.simulation.layout import Outcome
from edo_lib.sweeps.cells import Cell, Key
from edo_lib.sweeps.settings import Settings, whole_if_possible

if TYPE_CHECKING:
    from pandas import DataFrame

FORMAT_VERSION = 1
_FOR_IOHANALYZER = ("function", "dimension", "value")
COLUMNS = (
    "format_version",
    *Key._fields,
    *OUTCOME_COLUMNS,
    *("target", "max_evaluations", "seed", "cell_seed"),
    *_FOR_IOHANALYZER,
)
Row = tuple[Any, ...]


class RunTable:
    """The runs that have ended so far, in whatever order they came."""

    def __init__(self, cells: Sequence[Cell], settings: Settings) -> None:
        self.cells, self.settings = cells, settings
        self.ended: dict[Key, dict[int, Outcome]] = {cell.key: {} for cell in cells}

    def __len__(self) -> int:
        return sum(map(len, self.ended.values()))

    def add(self, cell: Cell, outcomes: Iterable[Outcome]) -> None:
        self.ended[cell.key].update((outcome[0], outcome) for outcome in outcomes)

    def missing(self, cell: Cell) -> list[int]:
        ended = self.ended[cell.key]
        return [run for run in range(self.settings["runs"]) if run not in ended]

    def rows_of(self, cell: Cell, outcomes: Iterable[Outcome]) -> Iterator[Row]:
        key, target = cell.key, whole_if_possible(cell.goal)
        function = key.instance + ("" if key.k is None else f"_k{key.k}") + f"_mu{key.mu}"
        fixed = target, self.settings["max_evaluations"], self.settings["seed"], cell.seed
        for run, iterations, evaluations, diversity, solved in outcomes:
            value = diversity if isinstance(diversity, int) else whole_if_possible(diversity)
            result = run, iterations, evaluations, value, bool(solved)
            yield FORMAT_VERSION, *key, *result, *fixed, function, key.n, value

    def rows(self) -> Iterator[Row]:
        """In the order of the grid, then of the runs."""
        for cell in self.cells:
            yield from self.rows_of(cell, sorted(self.ended[cell.key].values()))

    def frame(self) -> "DataFrame":
        from pandas import DataFrame

        return DataFrame(self.rows(), columns=COLUMNS)
