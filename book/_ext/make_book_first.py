"""Stops a plain `jupyter-book build .`, whose book would have no results in it.

`edo build` leaves this extension out. It imports nothing, so it works in any environment.
"""


def setup(app):
    raise SystemExit(
        "This book's notebooks must be executed before it is rendered.\n"
        "Run `make book` (or `edo build`) instead of `jupyter-book build`."
    )
