"""The code that numba compiles. Importing any module here loads numba."""
