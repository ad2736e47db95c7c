"""Importing this loads matplotlib, which by itself fails on an MPLBACKEND that it does not know."""

import os
import sys
from contextlib import suppress

if "matplotlib" not in sys.modules and (_wanted := os.environ.pop("MPLBACKEND", None)):
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = _wanted
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _wanted
