import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import html

from citewire.display.formulas import with_formulas

LETTER = "<math><mrow><mi>{}</mi></mrow></math>"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "$4p^s$ & k<n",
            "<math><mrow><mn>4</mn><msup><mi>p</mi><mi>s</mi></msup></mrow></math> &amp; k&lt;n",
        ),
        (r"\(a<b\)", "<math><mrow><mi>a</mi><mo>&lt;</mo><mi>b</mi></mrow></math>"),
        (r"\textbf{up by $x$} 5\%", "up by <math><mrow><mi>x</mi></mrow></math> 5%"),
        ("from $5 to $10", "from $5 to $10"),
        (r"$\ours$", "<math><mrow><mi>ours</mi></mrow></math>"),
        (r"$\ours{x}^2$", "x²"),
        (r"256$\times$256", "256<math><mrow><mo>×</mo></mrow></math>256"),
        (r"to $+$9.0", "to <math><mrow><mo>+</mo></mrow></math>9.0"),
        (r"so $$ x $$ and \[ y \]", "so {} and {}".format(*map(LETTER.format, "xy"))),
        (r"\begin{equation*} x \end{equation*}", LETTER.format("x")),
        (r"$\text{5\%}$", "<math><mrow><mtext>5%</mtext></mrow></math>"),
    ],
)
def test_formulas_become_mathml_and_the_rest_stays_text(text, expected):
    assert with_formulas(text) == expected


PARTS = [
    *"${}^_x% ",
    "\\",
    r"\frac",
    r"\text{",
    r"\href{javascript:a}",
    r"\color{red}",
    r"\style{a}",
]


@given(st.lists(st.sampled_from([*PARTS, "<script>", "&lt;img&gt;", '" onclick="', "\ue000"])))
def test_no_formula_adds_a_link_style_or_script_to_the_page(parts):
    page = html.fragment_fromstring(with_formulas(f"${''.join(parts)}$"), create_parent="math")
    assert all(element.tag.startswith("m") for element in page.iter())
    assert not page.xpath("//@href | //@style | //@onclick | //@class")


def test_a_long_formula_can_wrap_after_its_operators():
    page = html.fragment_fromstring(with_formulas(r"$a b = c d + e f \le g$"), create_parent="p")
    assert [piece.text_content() for piece in page] == ["ab=", "cd+", "ef≤", "g"]
