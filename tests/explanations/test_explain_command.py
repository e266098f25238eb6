"""`gpss explain`."""

from gpss.explanations import explanations
from support import cli


def test_a_page_has_its_title_and_both_examples():
    page = next(page for page in explanations().values() if page.wrong and page.right)
    printed = cli("explain", page.code.upper()).stdout
    assert printed.startswith(f"{page.code}: {page.title}\n")
    wrong, right = printed.split("Mended:")
    assert all(line in wrong for line in page.wrong.splitlines())
    assert all(line in right for line in page.right.splitlines())


def test_with_no_code_it_lists_them_all():
    firsts = {line.split()[0] for line in cli("explain").stdout.splitlines() if line}
    assert firsts >= set(explanations())


def test_a_misspelt_code_gets_the_likely_one():
    result = cli("explain", "no-reprot")
    assert result.exit_code == 2
    assert "Did you mean no-report?" in result.stderr
