"""Open a page of the built book, and watch for faults."""

import re


def visit(page, base_url, name, fragment=""):
    """Open a page with everything expanded and the maths typeset, and return any errors."""
    faults = []

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(re.compile(f"^(?!{re.escape(base_url)})"), refuse)
    page.on("pageerror", lambda error: faults.append(f"script: {error}"))
    page.on("requestfailed", lambda request: faults.append(f"failed: {request.url}"))
    page.on("response", lambda reply: reply.status < 400 or faults.append(f"404: {reply.url}"))
    page.goto(f"{base_url}{name}.html{fragment}")
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    return faults
