import json


def test_it_prints_the_papers_found_or_says_that_there_are_none(cli, corpus, literature):
    cli("import", corpus)
    wanted = literature[0]

    found = json.loads(cli("search", *wanted.title.split(), "--top", 3, "--json").out)["papers"]

    assert (len(found), found[0]["id"]) == (3, wanted.id)
    assert f"[{wanted.id}]" in cli("search", wanted.title, "--until", wanted.date).out
    nothing = cli("search", "zzz", "--json")
    assert (json.loads(nothing.out)["papers"], "No papers were found" in nothing.err) == ([], True)
    assert cli("search", " ").status == 1


def test_it_takes_a_query_and_any_number_of_results(cli, corpus, literature):
    cli("import", corpus)
    expected = {p.id for p in literature if "ghost" not in f"{p.title} {p.abstract}".lower()}

    run = cli("search", "-ghost*", "--top", 100_000, "--json")

    assert {paper["id"] for paper in json.loads(run.out)["papers"]} == expected
    assert "Read as: NOT ghost*" in run.err
    assert "“[pt]” at character 7" in cli("search", "review[pt]").err
    assert "no option --tpo" in cli("search", "ghost", "--tpo", 3).err
