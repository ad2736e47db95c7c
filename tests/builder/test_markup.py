import pytest

from edo_lib.builder.markup import directive, outside_code


@pytest.mark.parametrize(
    ("text", "rewritten"),
    [
        ("a ``b ` c`` d", "A ``b ` c`` D"),
        (r"a \`b\` c", r"A \`B\` C"),
        ("a ` b\n\nc ` d", "A ` B\n\nC ` D"),
        ("a\n```bash\nb\n```\nc", "A\n```bash\nb\n```\nC"),
        ("````{note}\na\n```\nb\n```\n````\nc", "````{note}\nA\n```\nb\n```\n````\nC"),
        ("```{code-block} text\na\n```", "```{code-block} text\na\n```"),
    ],
)
def test_code_is_left_alone(text, rewritten):
    assert outside_code(text, str.upper) == rewritten


def test_no_text_can_close_its_directive():
    assert directive("code-block", "text", "~~~~") == "~~~~~{code-block} text\n\n~~~~\n~~~~~"
