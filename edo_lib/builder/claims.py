"""The claims: their verdicts, their boxes, and `claims.json`."""

import json
from collections import Counter
from collections.abc import Sequence

from edo_lib.builder.exhibits import Exhibit, Exhibits
from edo_lib.builder.markup import box, directive, folded, paragraphs, pipe_table
from edo_lib.builder.plan import Job
from edo_lib.errors import BuildError

FORMAT_VERSION = 1
FIELDS = ("name", "title", "statement", "source", "proved_in", "method", "scope", "found", "holds")
SOURCES = {"paper": "The paper's", "correction": "Corrections", "book": "This book's"}
CHECKS = {
    "exhaustive": "checked on every case in a finite range",
    "exact": "checked with exact probabilities over a finite range",
    "sampled": "checked on random samples",
}
STANDINGS = ("Proved in the paper", "Proved here", "Finite check only", "Sampled only")


def require_all_hold(exhibits: Exhibits) -> None:
    failures = [
        f"The claim {claim.record['name']!r} ({claim.record['title']}) in {claim.stem} does not "
        f"hold.\n  Checked: {claim.record['scope']}\n  Found: {claim.record['found']}"
        for claim in exhibits.all("claim")
        if claim.record["holds"] is not True
    ]
    if failures:
        raise BuildError("\n".join(failures))


def _standing(claim: Exhibit) -> str:
    in_the_paper, here, finite, sampled = STANDINGS
    if place := claim.record["proved_in"]:
        return in_the_paper if place == "paper" else here
    return sampled if claim.record["method"] == "sampled" else finite


def verdict(claim: Exhibit) -> str:
    """What stands behind a claim that holds. A proof and a check are never merged."""
    check = CHECKS[claim.record["method"]]
    return f"{_standing(claim)}, and {check}" if claim.record["proved_in"] else check.capitalize()


def _outcome(claim: Exhibit) -> str:
    outcome = "The corrected form holds" if claim.record["source"] == "correction" else "Holds"
    return outcome if claim.record["proved_in"] else f"{outcome} where tested"


def _facts(claim: Exhibit, exhibits: Exhibits) -> str:
    facts = {
        "Verdict": f"{_outcome(claim)}. {verdict(claim)}.",
        "Range": claim.record["scope"],
        "Found": claim.record["found"],
    }
    # The empty span keeps a text that begins with "1." or "-" from being read as a list.
    listing = "\n".join(f":{term}: <span></span>{text}" for term, text in facts.items())
    return exhibits.prose(paragraphs([claim.record["statement"], listing]))


def check_line(exhibits: Exhibits, name: str, code: str) -> str:
    """A claim in its chapter: one line, which unfolds to the facts and the code."""
    claim = exhibits.get("claim", name)
    line = f"**Check: {claim.record['title']}.** {_outcome(claim)}; {_standing(claim).lower()}."
    body = paragraphs([_facts(claim, exhibits), code and box("edo-code", code)])
    # Between blank lines, the summary is read as Markdown.
    fold = folded(f"\n\n{line}\n\n", "edo-check", body)
    return directive("div", "edo-claim", fold, {"name": f"claim-{name}"})


def anchor(name: str) -> str:
    """The target of the links to a claim whose check is not shown."""
    return directive("div", "", "<span></span>", {"name": f"claim-{name}"})


def listing(exhibits: Exhibits, source: str) -> str:
    """The claims from one source, each with a link to its evidence."""
    if source not in SOURCES:
        raise BuildError(f"Claims come from {', '.join(SOURCES)}, not from {source!r}.")
    boxes = []
    for claim in exhibits.all("claim"):
        if claim.record["source"] == source:
            name = claim.record["name"]
            chapter = claim.stem.partition("_")[0].lstrip("0")
            link = f"{{ref}}`The evidence, in chapter {chapter} <claim-{name}>`"
            body = paragraphs([_facts(claim, exhibits), link])
            options = {"class": "edo-block edo-claim", "name": f"verdict-{name}"}
            boxes.append(directive("admonition", claim.record["title"], body, options))
    return paragraphs(boxes) or "This build has none."


def tally(exhibits: Exhibits) -> str:
    counts = Counter((claim.record["source"], _standing(claim)) for claim in exhibits.all("claim"))
    rows = [
        [heading, *(str(counts[source, standing]) for standing in STANDINGS)]
        for source, heading in SOURCES.items()
    ]
    return pipe_table(["Claims", *STANDINGS], rows)


def claims_json(exhibits: Exhibits, profile: str, jobs: Sequence[Job], site: str) -> str:
    """`site` is the path from the file's folder to the top folder of the pages."""
    claims = [
        {
            **{field: claim.record[field] for field in FIELDS},
            "verdict": verdict(claim),
            "notebook": claim.stem,
            "evidence": f"{site}/notebooks/{claim.stem}.html#claim-{claim.record['name']}",
        }
        for claim in exhibits.all("claim")
    ]
    document = {
        "format_version": FORMAT_VERSION,
        "profile": profile,
        "parameters": {job.stem: job.shown_values for job in jobs},
        "claims": claims,
    }
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"
