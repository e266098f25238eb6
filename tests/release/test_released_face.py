"""What a release offered is still offered: its names, arguments, flags, JSON keys and columns."""

from release.face import face, functions, released, required_arguments


def test_nothing_that_was_released_is_gone():
    assert sorted(released() - face()) == []


def test_a_released_function_needs_no_new_argument():
    lines = released()
    needed = [
        f"python {name}({argument})"
        for name, function in functions()
        if f"python {name}" in lines
        for argument in required_arguments(function)
    ]
    assert needed
    assert [line for line in needed if line not in lines] == []
