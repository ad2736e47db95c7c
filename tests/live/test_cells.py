"""What a live cell reports to the page. This part needs no browser."""

import sys
from collections import defaultdict

import pytest

from edo_lib.live.cells import MAX_CHARACTERS, MAX_PICTURES, run_cell


def outputs_of(source, succeeds=True):
    """Return all the text of each kind of output."""
    texts = defaultdict(str)

    def send(kind, text, svg):
        texts[kind] += svg or text

    assert run_cell(source, send) == succeeds
    return texts


def test_printed_text_and_top_level_values_appear_in_order():
    source = "1 + 1\nprint('a', end='')\nNone\nfor i in 3, 4:\n    i\n    display(-i)\n'b'"
    assert outputs_of(source) == {"text": "2\na-3\n-4\n'b'\n"}


def test_each_run_is_a_main_script_of_its_own():
    main = sys.modules["__main__"]
    source = "import pickle\nclass A: pass\ntype(pickle.loads(pickle.dumps(A()))) is A, __name__"
    assert outputs_of(source) == {"text": "(True, '__main__')\n"}
    assert "NameError" in outputs_of("A", succeeds=False)["error"]
    assert sys.modules["__main__"] is main


@pytest.mark.filterwarnings("default")
def test_a_warning_names_its_line_in_every_run():
    for _ in range(2):
        outputs = outputs_of("import warnings\nwarnings.warn('mind')")
        assert outputs == {"warning": "UserWarning in line 2: mind\n"}


def test_a_traceback_has_only_the_last_of_the_cells_own_lines():
    error = outputs_of("import edo_lib as edo\nedo.paper_trap(mu=3)", succeeds=False)["error"]
    assert error.count("File") == 1
    assert "line 2" in error
    assert "edo.paper_trap(mu=3)" in error
    assert error.endswith("Try mu = 4.\n")
    endless = outputs_of("def f(): g()\ndef g(): f()\nf()", succeeds=False)["error"]
    assert len(endless.splitlines()) < 20


def test_a_syntax_error_runs_nothing():
    outputs = outputs_of("print('early')\nif x", succeeds=False)
    assert list(outputs) == ["error"]
    assert "line 2" in outputs["error"]


def test_input_is_refused_with_a_remedy():
    assert "Write the value" in outputs_of("input('k? ')", succeeds=False)["error"]


def test_only_an_exit_with_an_error_code_fails():
    assert outputs_of("raise SystemExit") == {}
    assert "SystemExit: 3" in outputs_of("raise SystemExit(3)", succeeds=False)["error"]


def test_only_a_missing_package_leads_to_the_instructions_for_installing():
    assert "installing" in outputs_of("import no_such_package", succeeds=False)
    assert "installing" not in outputs_of("1 / 0", succeeds=False)


def test_output_past_the_limits_is_left_out_but_an_error_is_not():
    outputs = outputs_of("for i in range(10**5): print(i)\n1 / 0", succeeds=False)
    assert len(outputs["text"]) == MAX_CHARACTERS
    assert outputs["warning"].count("left out") == 1
    assert "ZeroDivisionError" in outputs["error"]
    outputs = outputs_of("class P:\n  def _repr_svg_(self): return 'x'\ndisplay(*[P()] * 99)")
    assert outputs["picture"] == "x" * MAX_PICTURES
    assert outputs["warning"].count("left out") == 1
