"""The book's drawings. Each takes data that its notebook computed, and runs no experiment."""

import edo_lib.presentation  # noqa: F401 (it must be the first to load matplotlib)
