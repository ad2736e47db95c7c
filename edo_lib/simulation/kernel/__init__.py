"""The code that numba compiles. Importing any module here loads numba.

No step depends on n: a cover is one word for the 64 vertices of highest degree, and a list of its
others. The repair looks up the neighbours of eight vertices at a time. Padding and distances wait
until an offspring is known to be feasible, as few are. Selection scores each subset from three
smaller ones. The loop returns to Python several times a second, so that Ctrl-C works.
"""
