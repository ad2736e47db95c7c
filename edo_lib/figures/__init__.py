"""The book's drawings. Each takes data that its notebook computed, and runs no experiment."""

from edo_lib.presentation import backend  # noqa: F401
