"""The error for a build that fails on good input."""


class BuildError(Exception):
    """A cell, a claim or a page failed. The message says which."""
