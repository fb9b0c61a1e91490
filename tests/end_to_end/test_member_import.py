"""The operator's import with the real worker, and a stand-in for DBLP. The people are fictional."""

import subprocess

import httpx
from lxml import html

from tests.servers import CITEWIRE, running, until
from tests.standins import StandIns
from tests.world import as_published


def test_a_worker_adds_the_people_who_waited_for_dblp(literature, tmp_path, monkeypatch):
    papers = as_published(literature)
    names = list(dict.fromkeys(author.name for paper in papers for author in paper.authors))[:3]
    table = "email,who\n" + "".join(f"p{n}@example.org,{name}\n" for n, name in enumerate(names))

    with StandIns() as sources:
        sources.publish(papers)
        online = {"CITEWIRE_OFFLINE": "0", "CITEWIRE_DBLP_INTERVAL": "3", **sources.environment()}
        with (
            running("run", log=tmp_path / "log", **online) as service,
            httpx.Client(follow_redirects=True, timeout=60) as browser,
        ):
            monkeypatch.setenv("CITEWIRE_PORT", service.site.rpartition(":")[2])
            printed = subprocess.check_output([CITEWIRE, "operator"], text=True)
            browser.post(service.site + httpx.URL(printed.split()[-1]).path)
            page = f"{service.site}/operator/subscribers"
            [key] = html.fromstring(browser.get(page).text).xpath("//*[@name='form_key']/@value")

            result = browser.post(f"{page}/import", data={"form_key": key}, files={"file": table})

            assert "Waiting." in result.text
            until(lambda: "3 added, 0 skipped, 0 failed." in browser.get(result.url).text)
