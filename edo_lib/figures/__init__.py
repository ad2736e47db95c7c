"""The book's drawings. Each takes data that its notebook computed, and runs no experiment."""
