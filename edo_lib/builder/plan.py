"""Which values each notebook runs with."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from edo_lib.builder.parameters import Parameter, literal, read_parameters
from edo_lib.builder.sources import Sources
from edo_lib.errors import InputError, suggestion

FILE_PARAMETER = "graph"


@dataclass(frozen=True)
class Job:
    """A notebook, the folder in which it runs, and the value of each of its parameters."""

    stem: str
    folder: Path
    notebook: NotebookNode
    parameters: dict[str, Parameter]
    values: dict[str, object]

    @property
    def input_file(self) -> Path | None:
        path = self.values.get(FILE_PARAMETER)
        return Path(str(path)) if path else None

    @property
    def shown_values(self) -> dict[str, object]:
        """The values for readers, who should not see the folders of the machine that built it."""
        if self.input_file is None:
            return self.values
        name = os.fsencode(self.input_file.name).decode(errors="replace")
        return {**self.values, FILE_PARAMETER: name}


def plan(
    sources: Sources, profile: str, named: Sequence[str], overrides: Mapping[str, str]
) -> list[Job]:
    """One job a notebook: its defaults, then the profile, then the overrides.

    The overrides go to the `named` notebooks, or to all if none is named.
    """
    declared = {stem: read_parameters(stem, nb) for stem, nb in sources.notebooks.items()}
    targets = [sources.stem_for(name) for name in named] or list(declared)
    for name in overrides:
        _require_known(name, targets, declared)
    settings = sources.profile(profile)
    folder = sources.notebook_folder
    jobs = []
    for stem, parameters in declared.items():
        texts = {name: _as_text(value) for name, value in settings.get(stem, {}).items()}
        for name in texts:
            _require_known(name, [stem], declared)
        if stem in targets:
            texts |= {name: text for name, text in overrides.items() if name in parameters}
        try:
            values = _values(parameters, texts, folder)
        except InputError as error:
            raise InputError(f"{stem}: {error}") from None
        jobs.append(Job(stem, folder, sources.notebooks[stem], parameters, values))
    return jobs


def _as_text(value: object) -> str:
    """A profile's values are read as those of the command line are: YAML leaves 1e3 as text."""
    return value if isinstance(value, str) else literal(value)


def _require_known(
    name: str, stems: Sequence[str], declared: Mapping[str, Mapping[str, Parameter]]
) -> None:
    known = {parameter for stem in stems for parameter in declared[stem]}
    if name in known:
        return
    where = "any notebook" if set(stems) == set(declared) else " or ".join(stems)
    owners = [stem for stem in declared if name in declared[stem]]
    hint = f"It belongs to {', '.join(owners)}." if owners else suggestion(name, known)
    raise InputError(f"There is no parameter {name!r} in {where}. {hint}")


def _values(
    parameters: Mapping[str, Parameter], texts: Mapping[str, str], folder: Path
) -> dict[str, object]:
    values = {
        name: parameter.convert(texts[name]) if name in texts else parameter.default
        for name, parameter in parameters.items()
    }
    if given := values.get(FILE_PARAMETER):
        path = os.path.expanduser(str(given))
        if FILE_PARAMETER not in texts and not os.path.isfile(path):
            path = os.path.join(folder, path)  # a default, saved for a file beside the notebook
        # Not resolved: a link's own suffix says what format the file has.
        path = os.path.abspath(path)
        if not (os.path.isfile(path) and os.access(path, os.R_OK)):
            raise InputError(f"{FILE_PARAMETER} must name a file that can be read, not {given!r}.")
        values[FILE_PARAMETER] = path
    return values
