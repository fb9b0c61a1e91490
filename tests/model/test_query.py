import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from citewire.model.errors import InputError
from citewire.model.query import LONGEST, Field, Term, is_plain, parse, positive_terms, quote
from citewire.model.query.words import singular, words

PIECES = [
    *("AND", "OR", "NOT", "and", "-", "(", ")", '"', "“", "”", "*", ":", ",", "[", "]", "+", "#"),
    *("title:", "author:", "cites:", "issn:", "venue:", "category:", "[ti]", "[au]", "[pt]"),
    *("kite", "Müller", "C++", "J", "me", "10.1000/a(1)b", "0028-0836", "00/7", " ", " ", " "),
]
TEXTS = st.lists(st.sampled_from(PIECES) | st.characters(), max_size=14).map("".join)


@pytest.mark.parametrize(
    ("text", "read_as"),
    [
        ("a b OR c NOT d", "(a AND b) OR (c AND NOT d)"),
        ("(a OR b)AND(c) -d -(e f)", "(a OR b) AND c AND NOT d AND NOT (e AND f)"),
        ("a AND NOT b, c", 'a AND NOT "b," AND c'),
        ('Title:(a OR "b c") abstract: d', '(title:a OR title:"b c") AND abstract:d'),
        ("“sign language”[tiab] AND Smith J[au]", '"sign language" AND author:"Smith J"'),
        ("x OR N Engl J Med [TA]", 'x OR venue:"N Engl J Med"'),
        ("(a OR trip*)[Title] b[Title/Abstract]", "(title:a OR title:trip*) AND b"),
        ("OR-Tools benzo[a]pyrene poly(A)", '"OR-Tools" AND "benzo[a]pyrene" AND "poly(A)"'),
        ("(cites:doi:10.1000/S1(20)3) -cites:ME", 'cites:"10.1000/s1(20)3" AND NOT cites:me'),
        ("author:https://dblp.org/pid/92/748-7.html", "author:92/748-7"),
        ("İssn:x OR y", '"İssn:x" OR y'),
        ("issn:00280836 category:cs.*", "issn:0028-0836 AND category:cs.*"),
        ("a OR b AND c", "a OR (b AND c)"),
        ("a[tiab] OR b AND c", "(a OR b) AND c"),
        ("a[ti] OR b NOT c OR d OR e", "((title:a OR b) AND NOT c) OR d OR e"),
        ("kites -3D", "kites AND NOT 3D"),
        ("cd40*", "cd40*"),
        ('what is "in context"?', 'what AND is AND "in context"'),
    ],
)
def test_a_query_is_read(text, read_as):
    assert not is_plain(text) or "OR-Tools" in text
    assert str(parse(text)) == read_as


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("migraine AND triptan* NOT review[pt]", "“[pt]” at character 33 is an unknown tag"),
        ('"Migraine"[MeSH Terms]', "“[MeSH Terms]” at character 11 is an unknown tag"),
        ("migraine [mh]", "“[mh]” at character 10 is an unknown tag"),
        ("autor:smith", "“autor:smith” at character 1 starts with an unknown field"),
        ("a AND (b OR c", "“(” at character 7 opens a bracket that is not closed"),
        ("a OR b) c", "“)” at character 7 closes a bracket"),
        ('a "b c', "at character 3 opens a phrase that is not closed"),
        ("a AND", "“AND” at character 3 needs a word or phrase after it"),
        ("a AND OR b", "“AND” at character 3 needs a word or phrase after it"),
        ("OR a", "“OR” at character 1 needs a word or phrase before it"),
        ("a AND ()", "“(” at character 7 needs a word or phrase after it"),
        ("a title:", "“title:” at character 3 needs a word"),
        ("title:a[au]", "“[au]” at character 8 gives a second field"),
        ('"a b" or c', "“or” at character 7 needs capitals"),
        ('"a b" && c', "“&&” at character 7 has no letters or digits"),
        ('"a b"~3', "“~3” at character 6 is not part of the query language"),
        ("a NEAR/3 bcd*", "“NEAR/3” at character 3 is not part"),
        ("wom*n", "has a * that does not end a word"),
        ("ab*", "needs at least 3 letters"),
        ("issn:0028-0837", "is not an ISSN"),
        ("author:0000-0002-1825-0098", "is not a valid ORCID iD"),
        ("cites:10.1000/*", "takes a whole id"),
        ("(" * 21 + "a OR b" + ")" * 21, "at character 21 is nested more than 20 deep"),
        ("NOT " * 900 + "a", "nested more than 20 deep"),
        ("a[ti]" + " OR b AND c" * 21, "nested more than 20 deep"),
        ("a OR " * 400 + "a", "at character 2001 is past the limit of 400"),
        ("a OR " * LONGEST, "up to 4,000 characters"),
    ],
    ids=lambda value: value[:30],
)
def test_a_mistake_is_named_with_its_place(text, said):
    assert not is_plain(text)
    with pytest.raises(InputError) as raised:
        parse(text)
    assert said in str(raised.value)


@pytest.mark.parametrize(
    "text",
    [
        "How do kites fly, and why not in fog?",
        "KITE: Pre-training of Deep Kites - a (Nearly) Free Lunch",
        "[Re] Kites:Flying with A* in k[x]-modules of spin -1/2 [extended abstract]",
        "Title: pre- and post-flight [18F]FDG scans",
        "https://example.org/kites",
        "arxiv:2401.00001",
        "C++ or C#",
    ],
)
def test_a_question_or_a_pasted_title_is_plain(text):
    assert is_plain(text)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (r"K\"ahler, K\"{a}hler, K{\"a}hler, Kähler", "kahler kahler kahler kahler"),
        (r"Ho\v{r}ava and {\it na\"\ive} kites", "horava and naive kites"),
        (r"\textbf{L}arge \emph{kite} models\cite{fog}", "large kite models cite fog"),
        (r"β-kite, $\beta$-kite, TNFα, Δ", "beta kite beta kite tnf alpha delta"),
        ("Wilson's and WILSON’S Kite™, 's' and O'Shea", "wilson and wilson kite s and o shea"),
        ("Ο χαρταετός", "omicron χαρταετοσ"),
    ],
)
def test_words_do_not_depend_on_how_they_are_typeset(written, expected):
    assert " ".join(words(written)) == expected


def test_a_word_and_its_regular_plural_are_the_same_and_no_others():
    pairs = "virus viruses,bias biases,gas gases,echo echoes,fly flies,refuse refuses,dose doses"
    pairs += ",do do,new new,news news,len len,lens lenses,gpu gpus,cache caches,day days,dai dai"
    keys = [set(map(singular, pair.split())) for pair in pairs.split(",")]
    assert [len(key) for key in keys] == [1] * len(keys)
    assert len(set().union(*keys)) == len(keys)


def test_positive_terms_are_those_not_excluded():
    query = parse("author:lee (kite OR issn:0028-0836) NOT (author:kim NOT fog) kite")
    assert [term.value for term in positive_terms(query)] == ["lee", "kite", "0028-0836", "fog"]
    assert positive_terms(query, Field.AUTHOR) == [Term(Field.AUTHOR, "lee")]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(TEXTS)
def test_any_text_is_refused_or_written_back_as_the_same_query(text):
    try:
        query = parse(text)
    except InputError:
        return
    assert parse(str(query)) == query


@settings(derandomize=True, max_examples=200, deadline=None)
@given(TEXTS.filter(words))
def test_quoted_text_is_one_term_whatever_it_holds(text):
    term = parse(quote(f"x {text}", Field.TITLE))
    assert (term.field, "*" in term.value) == (Field.TITLE, False)
