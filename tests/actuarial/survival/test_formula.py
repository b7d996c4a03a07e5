import pytest

from claimlife.actuarial.survival.formula import FormulaError, parse_formula


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("a * b + c", "a b c a:b"),
        ("(a + b) * c", "a b c a:c b:c"),
        ("a * b * c", "a b c a:b a:c b:c a:b:c"),
        ("b:a + a:b + a:a", "a b:a"),
        ("A + regroup( b ):log(c)", "a regroup(b):log(c)"),
        ("1", ""),
    ],
)
def test_terms_expand_as_in_r(text, terms):
    assert [":".join(map(str, term)) for term in parse_formula(text)] == terms.split()


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("__import__('os').getcwd()", '"__import__" is not a function'),
        ("a; drop table b", 'found ";"'),
        ("{{ a }}", 'found "{"'),
        ("a +", "found the end"),
        ("", "found the end"),
        ("log(a + 1)", 'found "[+]"'),
        ("a - b", 'found "-"'),
        ("(" * 500 + "a" + ")" * 500, "deep"),
        (" * ".join("abcdefghijklmnopqrstuvwxyz"), "more than 200 terms"),
    ],
)
def test_anything_outside_the_grammar_is_refused(text, complaint):
    with pytest.raises(FormulaError, match=complaint):
        parse_formula(text)
