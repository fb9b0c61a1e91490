import pytest
from hypothesis import given
from hypothesis import strategies as st

from citewire.display.readable import byline, readable, shorten
from citewire.model.people import Author


@pytest.mark.parametrize(
    ("tex", "expected"),
    [
        (r"Sorting in $O(n \log n)$ time", "Sorting in O(n log n) time"),
        ("when k<n and m>2", "when k<n and m>2"),
        (r"$\alpha$-shapes in $\mathbb{R}^{3}$", "α-shapes in ℝ³"),
        (r"$x_i \leq 10^{-3}$", "xᵢ ≤ 10⁻³"),
        (r"length $4p^s$ over $\mathbb{F}_{p^m}$", "length 4pˢ over 𝔽ₚᵐ"),
        (r"$\mathbb{F}_{p^{m}}$ at $360^\circ$", "𝔽ₚᵐ at 360°"),
        (r"$T_{\text{max}}$, $L_\mathrm{clip}$, $\ell_\infty$", "Tₘₐₓ, L_clip, ℓ_∞"),
        (r"$n^{1/2}$ steps", "n^(1/2) steps"),
        (r"95.4\% of \textbf{all}", "95.4% of all"),
        ("from $5 to $10", "from $5 to $10"),
        (r"from $\sim$53% to $\sim$76%", "from ∼53% to ∼76%"),
        (r"$\fracπβ$ at 256$\times$256", "π/β at 256×256"),
        (r"as Kites~\citep[p. 3]{ab20,cd21} and \cite{ef22}", "as Kites [ab20,cd21] and [ef22]"),
        (r"for $\$270$ or $<\$0.01$, by~\eqref{eq:cost}", "for $270 or <$0.01, by [eq:cost]"),
        (r"\href{https://k.example/~a}{\textcolor{red}{here}}", "here (https://k.example/~a)"),
        (r"\href{https://k.example}{https://k.example}", "https://k.example"),
        (r"B\'ezier and T{\"u}lu at 3{\deg}, \eg, 16\,FPS", "Bézier and Tülu at 3°, e.g., 16 FPS"),
        (r"\textbf{\underline{K}ite}, or \ours{}\footnote{New.}", "Kite, or ours (New.)"),
        (r"the set {a, b} in C:\Users, 50% of ~7", r"the set {a, b} in C:\Users, 50% of ~7"),
        ("two\r\nlines\x00", "two lines"),
    ],
)
def test_tex_reads_as_plain_text(tex, expected):
    assert readable(tex) == expected


@given(
    st.lists(st.sampled_from(["$", "\\", "{", "}", "^", "_", r"\frac", r"\sqrt", "x", " ", "%"]))
)
def test_broken_tex_still_gives_one_line(parts):
    assert "\n" not in readable("".join(parts))


def test_long_text_is_cut_at_a_sentence_or_a_word():
    assert shorten("One two three four. Five six.", 24) == "One two three four."
    assert shorten("One two, three four", 12) == "One two…"


def test_a_long_byline_counts_the_rest_and_drops_namesake_numbers():
    assert (
        byline([Author("A B 0001"), *[Author("C D")] * 2999], most=3) == "A B, C D and 2,998 others"
    )


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        (r"The {\em cutting} of AdS_{5} on R^4.", "The cutting of AdS₅ on R⁴."),
        ("DINO_4D, snake_case, 2^16 and n^1.5", "DINO_4D, snake_case, 2^16 and n^1.5"),
    ],
)
def test_tex_without_dollars_is_converted_where_it_is_plain(written, shown):
    assert readable(written) == shown
