"""The table that `sample_runtimes` returns: a DataFrame, or a simpler one if pandas is missing.

The simpler table is for a browser. Its statistics have the values that pandas gives.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, cast

import numpy as np
from numpy.typing import NDArray

from edo_lib.errors import INSTALL_INSTEAD

if TYPE_CHECKING:
    from pandas import DataFrame

_ROWS_AT_EACH_END = 5  # that are shown of a long table
_MAX_ROWS_SHOWN = 20


def table_of(rows: Iterable[Sequence[object]], names: Sequence[str]) -> "DataFrame":
    """Return a table of these rows, of which there must be some, with these names of columns."""
    try:
        from pandas import DataFrame
    except ModuleNotFoundError:
        columns = map(_as_array, zip(*rows, strict=True))
        return cast("DataFrame", SimpleTable(dict(zip(names, columns, strict=True))))
    return DataFrame(rows, columns=names)


def _as_array(values: Sequence[object]) -> NDArray[Any]:
    array = np.array(values)
    # With a browser's default of 32 bits, a sum or a square of runtimes would overflow.
    return array.astype(np.int64) if array.dtype.kind == "i" else array


def _refuse_attribute(name: str) -> NoReturn:
    raise AttributeError(
        f"Without pandas this is a simpler table, which has no {name!r}. {INSTALL_INSTEAD}"
    )


class Column(np.ndarray[Any, Any]):
    """A NumPy array whose statistics follow pandas, where the variance divides by n − 1."""

    def __getattr__(self, name: str) -> NoReturn:
        _refuse_attribute(name)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        """Make a sum or a mean a number, and not a column of no dimensions."""
        return array[()] if array.ndim == 0 else array.view(Column)

    def var(self, *, ddof: int = 1, **options: Any) -> Any:  # type: ignore[override]
        return np.asarray(self).var(ddof=ddof, **options)

    def std(self, *, ddof: int = 1, **options: Any) -> Any:  # type: ignore[override]
        return np.asarray(self).std(ddof=ddof, **options)

    def to_numpy(self) -> NDArray[Any]:
        return np.asarray(self)

    def sem(self) -> Any:
        """Return the standard error of the mean."""
        return self.std() / len(self) ** 0.5

    def median(self) -> Any:
        return self.quantile(0.5)

    def quantile(self, q: float | Sequence[float] = 0.5) -> Any:
        return np.quantile(np.asarray(self), q) if len(self) else np.nan


class SimpleTable:
    """Named columns of equal length. Indexing takes a name, a mask of the rows, or a slice."""

    def __init__(self, columns: Mapping[str, NDArray[Any]]) -> None:
        self.columns = list(columns)
        vars(self).update({name: values.view(Column) for name, values in columns.items()})

    def __getattr__(self, name: str) -> NoReturn:
        _refuse_attribute(name)

    def __getitem__(self, key: str | slice | NDArray[np.bool_]) -> Any:
        if isinstance(key, str):
            return vars(self)[key]
        if not isinstance(key, slice) and np.asarray(key).dtype != bool:
            _refuse_attribute(f"[{key!r}]")
        return SimpleTable({name: self[name][key] for name in self})

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self[self.columns[0]])

    def head(self, n: int = 5) -> Any:
        return self[:n]

    def to_numpy(self) -> NDArray[np.object_]:
        return np.array([self[name].tolist() for name in self], dtype=object).T

    def __repr__(self) -> str:
        is_long = len(self) > _MAX_ROWS_SHOWN
        aligned = []
        for name in self:
            values = self[name]
            if is_long:
                values = [*values[:_ROWS_AT_EACH_END], "...", *values[-_ROWS_AT_EACH_END:]]
            cells = [name, *map(str, values)]
            width = max(map(len, cells))
            aligned.append([cell.rjust(width) for cell in cells])
        lines = ["  ".join(row) for row in zip(*aligned, strict=True)]
        return "\n".join([*lines, f"[{len(self):,} rows]"] if is_long else lines)
