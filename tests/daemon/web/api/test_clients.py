"""Schemathesis and the official MCP client, each against a server on a real socket or pipe."""

import asyncio
import os
import re
import socket
import subprocess
import sys
import threading

import httpx2
import pytest
import uvicorn
from mcp import Client, StdioServerParameters
from mcp.client.streamable_http import streamable_http_client

from citewire.daemon.web.site import create_site
from citewire.service.collections import saved
from citewire.service.subscribers import tokens
from tests.servers import CITEWIRE, accepts, free_port, until

SCHEMATHESIS = """
[parameters]
"path.paper_id" = "{paper_id}"
"""


@pytest.fixture
def site(ada):
    """The address of the site, served by uvicorn."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        config = uvicorn.Config(create_site(ada.app, wake=lambda: None), log_config=None)
        server = uvicorn.Server(config)
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        until(lambda: server.started)
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        server.should_exit = True
        thread.join()


def environment(**more):
    return {**os.environ, "CITEWIRE_EMBEDDING_MODEL": "off", **more}


def test_schemathesis_finds_no_fault(site, token, literature, tmp_path):
    (tmp_path / "schemathesis.toml").write_text(SCHEMATHESIS.format(paper_id=literature[-1].id))
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{site}/api/v1/openapi.json"]
    command += ["--header", f"Authorization: Bearer {token}", "--seed=1", "--max-examples=10"]
    # A schema cannot say which venues and collections exist, so valid requests may be refused.
    command += ["--checks=all", "--exclude-checks=positive_data_acceptance"]
    command += ["--phases=coverage,fuzzing"]
    run = subprocess.run(command, capture_output=True, text=True, timeout=600)
    print(run.stdout)
    assert run.returncode == 0, run.stderr
    selected = re.search(r"Selected: (\d+)/\1\n", run.stdout)
    assert f"Tested: {selected[1]}" in run.stdout


def test_an_assistant_uses_every_tool_until_its_token_is_revoked(ada, token):
    hers, used = ada.subscriber(), set()
    server = StdioServerParameters(
        command=str(CITEWIRE), args=["mcp"], env=environment(CITEWIRE_API_TOKEN=token)
    )

    async def converse():
        async with Client(server) as client:

            async def call(name, **arguments):
                used.add(name)
                result = await client.call_tool(name, arguments)
                assert not result.is_error, result.content
                return result.structured_content

            [best] = (await call("get_recommendations", limit=1))["recommendations"]
            paper, chosen = best["paper"], {"paper_id": best["paper"]["id"]}
            assert (await call("search_papers", q=paper["title"]))["papers"][0] == paper
            assert (await call("get_paper", **chosen))["paper"] == paper
            await call("rate_paper", **chosen, relevant=True)
            paper = await call("save_paper", **chosen)
            assert paper["relevant"] is True
            assert (await call("list_ratings"))["papers"] == [paper]
            assert (await call("list_saved_papers"))["papers"] == [paper]
            assert (await call("list_collections"))["collections"][0]["size"] == 1
            assert [one.id for one in saved.papers(ada.app, hers.id)] == [paper["id"]]
            place = {**chosen, "collection": paper["collections"][0]}
            note = await call("write_note", **place, text="Ask about the kites.")
            assert (await call("list_notes", q="kite"))["notes"] == [note]
            assert (await call("delete_note", **place))["notes"] == []
            assert (await call("remove_rating", **chosen))["relevant"] is None
            assert (await call("unsave_paper", **chosen))["collections"] == []
            alert = {"alert_id": (await call("save_alert", query="dragon"))["id"]}
            assert (await call("list_alert_papers", **alert))["papers"]
            assert await call("remove_alert", **alert) == await call("list_alerts")
            assert {tool.name for tool in (await client.list_tools()).tools} == used

            unknown = await client.call_tool("get_paper", {"paper_id": "2608.00000"})
            assert "Search for its title" in unknown.content[0].text
            tokens.revoke(ada.app, hers.id, tokens.listed(ada.app, hers.id)[0].id)
            arguments = {**place, **alert, "q": "a", "query": "a", "text": "a", "relevant": True}
            for name in used:
                refused = await client.call_tool(name, arguments)
                assert refused.is_error
                assert "revoked" in refused.content[0].text

    asyncio.run(converse())


def test_over_http_each_assistant_gets_only_its_own_papers_and_other_sites_nothing(
    ada, token, literature
):
    saved.save(ada.app, ada.subscriber().id, literature[-1].id)
    eves = tokens.create(ada.app, ada.subscribe("Hux Marrowwick", "eve@example.org").id, "Eve")
    port = free_port()

    async def saved_papers(headers):
        async with (
            httpx2.AsyncClient(headers=headers, timeout=60) as http,
            Client(streamable_http_client(f"http://127.0.0.1:{port}/mcp", http_client=http)) as c,
        ):
            return await c.call_tool("list_saved_papers", {})

    with subprocess.Popen([CITEWIRE, "mcp", "--port", str(port)], env=environment()) as server:
        try:
            until(lambda: accepts(port))
            hers, other, nobody = (
                asyncio.run(saved_papers({"Authorization": f"Bearer {one}"} if one else {}))
                for one in (token, eves, None)
            )
            by_origin = [
                httpx2.post(
                    f"http://127.0.0.1:{port}/mcp",
                    json={"jsonrpc": "2.0", "id": 1, "method": "tools/list"},
                    headers={"Origin": origin, "Host": "proxied.example.org"},
                    timeout=60,
                ).status_code
                for origin in (ada.app.settings.site, "https://elsewhere.example")
            ]
        finally:
            server.terminate()

    assert [paper["id"] for paper in hers.structured_content["papers"]] == [literature[-1].id]
    assert other.structured_content["papers"] == []
    assert nobody.is_error
    assert by_origin == [200, 403]


def test_for_members_only_not_even_the_list_of_tools_answers_a_stranger(token):
    port, closed = free_port(), environment() | {"CITEWIRE_MEMBERS_ONLY": "1"}

    def status(headers):
        question = {"jsonrpc": "2.0", "id": 1, "method": "tools/list"}
        url = f"http://127.0.0.1:{port}/mcp"
        return httpx2.post(url, json=question, headers=headers, timeout=60).status_code

    with subprocess.Popen([CITEWIRE, "mcp", "--port", str(port)], env=closed) as server:
        try:
            until(lambda: accepts(port))
            assert (status({}), status({"Authorization": f"Bearer {token}"})) == (401, 200)
        finally:
            server.terminate()


def test_the_command_says_where_to_get_a_token(cli, monkeypatch):
    assert "Set CITEWIRE_API_TOKEN" in cli("mcp").err
    monkeypatch.setenv("CITEWIRE_API_TOKEN", "citewire_mistyped")
    refused = cli("mcp")
    assert (refused.status, refused.out) == (1, "")
    assert "/account/tokens" in refused.err
