"""Text tables. They have no grammar, so rules of thumb tell what they hold.

A rule is a predicate. Its docstring says what it has seen, and ends in the rows of a file that
would be read differently without it.
"""
