"""What the notebooks show: figures, tables, prose and claim records."""

import os
import sys
from contextlib import suppress

# By itself, matplotlib fails to load if MPLBACKEND names a backend that it does not know.
if os.environ.get("MPLBACKEND") and "matplotlib" not in sys.modules:
    _wanted = os.environ.pop("MPLBACKEND")
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = _wanted
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _wanted
