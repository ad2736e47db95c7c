"""The table that `sample_runtimes` returns: a DataFrame, or a simpler one if pandas is missing.

The simpler table is for a browser. Each operation on it gives what pandas gives, or is refused.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, cast

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import NDArray

from edo_lib.errors import INSTALL_INSTEAD

if TYPE_CHECKING:
    from pandas import DataFrame

_MAX_ROWS_SHOWN = 20
_ROWS_AT_EACH_END = 5  # that are shown of a longer table


def table_of(rows: Iterable[Sequence[object]], names: Sequence[str]) -> "DataFrame":
    """Return a table of these rows, of which there must be some, with these names of columns."""
    try:
        from pandas import DataFrame
    except ModuleNotFoundError:
        arrays = [_with_64_bits(np.array(values)) for values in zip(*rows, strict=True)]
        index = np.arange(len(arrays[0]))
        columns = {name: Column(array, index) for name, array in zip(names, arrays, strict=True)}
        return cast("DataFrame", SimpleTable(columns))
    return DataFrame(rows, columns=names)


def _with_64_bits(values: Any) -> Any:
    """Widen integers, whose default of 32 bits in a browser would overflow in sums and squares."""
    return values.astype(np.int64) if values.dtype.kind == "i" else values


def _refuse(operation: str, owner: object) -> NoReturn:
    names = ", ".join(name for name in dir(owner) if not name.startswith("_"))
    raise AttributeError(
        f"{operation} needs pandas, which is not available here. {INSTALL_INSTEAD} "
        f"Without pandas you have: {names}."
    )


class Column(NDArrayOperatorsMixin):
    """A part of `pandas.Series`. Its `index` holds the row numbers, which survive a selection."""

    def __init__(self, values: NDArray[Any], index: NDArray[Any]) -> None:
        self.values = values
        self.index = index

    def __getattr__(self, name: str) -> NoReturn:
        _refuse(repr(name), self)

    def __len__(self) -> int:
        return len(self.values)

    def __bool__(self) -> NoReturn:
        raise ValueError("A column is neither true nor false. Use its method any or all.")

    def __iter__(self) -> Iterator[Any]:
        return iter(self.tolist())

    def __contains__(self, label: object) -> bool:
        return label in self.index

    def __getitem__(self, key: Any) -> Any:
        """Select rows by a slice or a mask, or one value by its row number."""
        if np.isscalar(key):
            if key not in self:
                raise KeyError(key)
            return self.values[self.index == key][0]
        rows = key if isinstance(key, slice) else np.asarray(self._aligned(key))
        if not isinstance(rows, slice) and rows.dtype != bool:
            _refuse("Selecting rows by a list", self)
        return Column(self.values[rows], self.index[rows])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **options: Any) -> Any:
        """Carry out arithmetic, comparisons and NumPy's functions, entry by entry."""
        if "out" in options:
            _refuse("Changing a column in place", self)
        arrays = list(map(self._aligned, operands))
        operation = getattr(ufunc, method)
        result = operation(*arrays, **options)
        if result.dtype.kind == "i":
            result = operation(*arrays, **options | {"dtype": np.int64})
        return Column(result, self.index) if result.ndim else result

    def _aligned(self, operand: Any) -> Any:
        if not isinstance(operand, Column):
            return operand
        if not np.array_equal(operand.index, self.index):
            _refuse("Combining columns that have different rows", self)
        return operand.values

    def __repr__(self) -> str:
        return _as_text({"": self})

    def tolist(self) -> list[Any]:
        return list(self.values.tolist())

    def to_numpy(self) -> NDArray[Any]:
        return self.values

    # NumPy's functions of the same names call these methods, and pass their `options`.
    def sum(self, **options: Any) -> Any:
        return _with_64_bits(np.nansum(self.values, **options))

    def mean(self, **options: Any) -> Any:
        return np.nanmean(self.values, **options)

    def var(self, *, ddof: int = 1, **options: Any) -> Any:
        return np.nanvar(self.values, ddof=ddof, **options)

    def std(self, *, ddof: int = 1, **options: Any) -> Any:
        return np.nanstd(self.values, ddof=ddof, **options)

    def min(self, **options: Any) -> Any:
        return np.nanmin(self.values, **options)

    def max(self, **options: Any) -> Any:
        return np.nanmax(self.values, **options)

    def all(self, **options: Any) -> Any:
        return self.values.all(**options)

    def any(self, **options: Any) -> Any:
        return self.values.any(**options)

    def count(self) -> Any:
        return (~np.isnan(self)).sum()

    def sem(self) -> Any:
        """Return the standard error of the mean."""
        return self.std() / np.sqrt(self.count())

    def median(self) -> Any:
        return self.quantile(0.5)

    def quantile(self, q: float | Sequence[float] = 0.5) -> Any:
        quantiles = np.nanquantile(self.values, q)
        return quantiles if np.isscalar(q) else Column(quantiles, np.array(q))


class SimpleTable:
    """A part of `pandas.DataFrame`: named columns with the same rows."""

    def __init__(self, columns: Mapping[str, Column]) -> None:
        self.columns = list(columns)
        vars(self).update(columns)

    def __getattr__(self, name: str) -> NoReturn:
        _refuse(repr(name), self)

    def __len__(self) -> int:
        return len(self[self.columns[0]])

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __getitem__(self, key: Any) -> Any:
        """Select columns by a name or a list of names, or rows by a slice or a mask."""
        if np.isscalar(key):
            return vars(self)[cast(str, key)]
        if isinstance(key, list) and all(isinstance(name, str) for name in key):
            return SimpleTable({name: self[name] for name in key})
        return SimpleTable({name: self[name][key] for name in self})

    def __repr__(self) -> str:
        return _as_text({name: self[name] for name in self})

    def head(self, n: int = 5) -> Any:
        return self[:n]

    def to_numpy(self) -> NDArray[Any]:
        arrays = [self[name].values for name in self]
        mixes_booleans = len({array.dtype == bool for array in arrays}) > 1
        return np.array(arrays, dtype=object if mixes_booleans else None).T


def _as_text(columns: Mapping[str, Column]) -> str:
    """Return aligned lines that begin with the row numbers. A long table shows only its ends."""
    index = next(iter(columns.values())).index
    is_long = len(index) > _MAX_ROWS_SHOWN
    aligned = []
    for name, values in [("", index), *((name, each.values) for name, each in columns.items())]:
        ends = [*values[:_ROWS_AT_EACH_END], "...", *values[-_ROWS_AT_EACH_END:]]
        cells = [name, *map(str, ends if is_long else values)]
        width = max(map(len, cells))
        aligned.append([cell.rjust(width) for cell in cells])
    lines = ["  ".join(row) for row in zip(*aligned, strict=True)]
    if is_long:
        lines.append(f"[{len(index):,} rows]")
    return "\n".join(filter(str.strip, lines))
