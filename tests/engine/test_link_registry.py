"""Modules of links that are imported late must not change what an earlier look-up has found."""

from importlib import import_module

from gpss.engine.link import linker


def test_no_late_link_overrides_one_of_another_module():
    late = [
        import_module(f"gpss.engine.link.{name}_links").__name__ for name in linker._SELDOM_USED
    ]
    for record, link in linker._LINKS.items():
        if link.__module__ in late:
            inherited = [linker._LINKS[base] for base in record.__mro__ if base in linker._LINKS]
            assert {each.__module__ for each in inherited} == {link.__module__}, record
