"""The five tools, through a real client."""

import base64
import itertools
import json
import re

import anyio
import httpx2
import pytest

from asys_mcp.problem import ProblemFolder, find_problem
from asys_mcp.search.runs import open_run
from asys_mcp.server.client import connect
from tests.search import heat
from tests.server.servers import PATIENCE, id_in, text_of

PROBLEMS = ["nls", "allen_cahn_2d", "keller_segel", "graveleau", "gclm"]
MODES = ["auto", "legacy"]
TOOLS = ["read_guidance", "sample_examples", "submit_candidate", "get_diagnostics", "record_strategy"]


def stdio(server, mode="auto"):
    """A second server of the same home. Either may take any fit."""
    options = ["--run=run-1", "--max-numbers=40", "--fits=1", f"--wait={PATIENCE}"]
    return connect([f"--home={server.home.root}", *options], mode)


async def work(client, server, problem, worker):
    async def call(tool, **arguments):
        return text_of(await client.call_tool(tool, {"problem": problem, "worker": worker, **arguments}))

    guidance = await call("read_guidance")
    packet = await call("sample_examples")
    run = server.store.run(problem, "run-1")
    seed = server.store.entries(run)[0]
    assert "at most 40 fitted numbers" in guidance and "class Candidate" in guidance
    assert "## Example c" in packet and "## Strategy s" in packet

    model = f"# {worker}\n" + find_problem(problem, server.home).seed["model.py"]
    optim = 'stages = [{"method": "lbfgs", "steps": 2}]'
    if problem == "heat" and worker.endswith(("legacy", "0")):
        assert "Dry run: scored" in await call("submit_candidate", model_py=model, dry_run=True)
    result = await call("submit_candidate", model_py=model, optim_py=optim, parent_id=seed.id, unknown=1)
    candidate = server.store.candidate(id_in(result))
    assert (candidate.result.status, candidate.parent, candidate.worker) == ("scored", seed.id, worker)
    assert f"physics {candidate.losses['physics']:.4g} (rank " in result
    assert "start from the parent" in result

    diagnostics = await call("get_diagnostics", candidate_id=candidate.id)
    assert next(iter(candidate.result.diagnostics.values())) in diagnostics
    recorded = await call("record_strategy", text=f"What {worker} learned.")
    assert [s.worker for s in server.store.strategies(run) if f"Strategy {s.id}" in recorded] == [worker]
    assert str(run.held_out_seed) not in guidance + packet + result + diagnostics

    (folder,) = server.home.workspaces.glob(f"{problem}/run-1/*-{worker}-{candidate.assignment}")
    assert (folder / "packet.md").read_text() == packet
    assert (folder / candidate.id / "model.py").read_text() == model


@pytest.mark.anyio
async def test_eight_clients_on_three_servers_use_five_tools_on_five_problems_and_lose_no_write(server):
    """All work on the heat equation at once.

    One on each transport goes on, and they share the five problems.
    """

    async def worker(name, link):
        async with link as client:
            for problem in ["heat", *(each for each in PROBLEMS if travellers[each] == name)]:
                await work(client, server, problem, name)

    server.settle()
    links = {f"stdio-{mode}": stdio(server, mode) for mode in MODES}
    links |= {f"http-{mode}-{number}": server.client(mode) for mode in MODES for number in range(3)}
    travellers = dict(zip(PROBLEMS, itertools.cycle(["http-legacy-0", "stdio-auto"])))
    async with anyio.create_task_group() as group:
        for name, link in links.items():
            group.start_soon(worker, name, link)
    for problem in ["heat", *PROBLEMS]:
        for read in (server.store.entries, server.store.assignments, server.store.strategies):
            writers = [record.worker for record in read(server.store.run(problem, "run-1"))]
            expected = sorted(links) if problem == "heat" else [travellers[problem]]
            assert sorted(name for name in writers if name in links) == expected


@pytest.mark.anyio
async def test_what_clients_list_keeps_to_their_limits(server):
    async with server.client() as client:
        tools = (await client.list_tools()).tools
        prompt = await client.get_prompt("worker", {"problem": "nls"})
        assert client.server_info.name == "asys" and len(client.instructions) <= 512
    assert [tool.name for tool in tools] == TOOLS
    for tool in tools:
        assert not re.search(r"anyOf|\$ref", json.dumps(tool.input_schema))
        assert {"problem", "worker"} <= set(tool.input_schema["properties"])
        assert len(tool.description) < 2000 and tool.output_schema is None
    assert 'problem="nls"' in prompt.messages[0].content.text


def test_the_exact_form_is_fitted_once_however_it_is_sent(server):
    model = heat.model(rate="config['rate']").replace("(self):", "(self, config):")
    model += "print('a remark')\nif __name__ == '__main__':\n    1 / 0\n"
    fenced = "\ufeff```python\r\n" + model.replace("\n", "\r\n") + "```"
    first, again = (
        server.call("submit_candidate", problem="heat", model_py=text, config_yaml='{"rate": 1e-3}')
        for text in (fenced, model)
    )
    assert ": scored" in first and "a remark" in first
    assert id_in(again) == id_in(first) and "submitted before" in again
    values = server.call("get_diagnostics", candidate_id=id_in(first), section="values")
    assert float(values.removeprefix("rate = ")) == pytest.approx(1, abs=1e-4)
    reply = server.reply("get_diagnostics", problem="heat", plot=True)
    assert "It is the run's best" in text_of(reply) and "exp(" in text_of(reply)
    assert base64.b64decode(reply.content[1].data).startswith(b"\x89PNG")


def test_a_long_source_comes_back_whole_in_pages(server):
    lines = [f"# é line {number} of many" for number in range(1200)]
    model = "\n".join([*lines, "1 / 0"])
    result = server.call("submit_candidate", problem="heat", model_py=model)
    assert "ZeroDivisionError" in result and "1201" in result
    pages = [
        server.call("get_diagnostics", candidate_id=id_in(result), section="source", page=n)
        for n in (1, 2, 3)
    ]
    assert "page=2" in pages[0] and re.findall("# é.*", "".join(pages)) == lines


@pytest.mark.parametrize(
    ("tool", "arguments", "message"),
    [
        ("sample_examples", {"problem": ""}, "Say which problem"),
        ("sample_examples", {"problem": "./problems/nls"}, "There is no problem"),
        ("sample_examples", {"count": -1}, "from 0 to 4"),
        ("sample_examples", {"worker": "two\nlines"}, "one line"),
        ("sample_examples", {"query": "?iteration=zero"}, "whole number"),
        ("read_guidance", {"section": "../../references"}, "no section"),
        ("sample_examples", {"query": "?run=absent"}, "no run named"),
        ("sample_examples", {"query": "?problem=nls"}, "for nls alone"),
        ("read_guidance", {"page": 9}, "no page 9"),
        ("submit_candidate", {"model_py": " "}, "empty"),
        ("submit_candidate", {"model_py": "#" * 1_000_000}, "larger than the limit"),
        ("submit_candidate", {"model_py": "pass", "parent_id": "nobody"}, "No candidate"),
        ("submit_candidate", {"model_py": "pass", "note": "n" * 3000}, "at most 2,000"),
        ("record_strategy", {"text": "\ud800"}, "not text"),
        ("get_diagnostics", {"section": "reference"}, "no section"),
        ("record_strategy", {"text": "s" * 5000}, "1 to 4,000"),
    ],
)
def test_bad_arguments_are_explained_and_store_nothing(server, tool, arguments, message):
    run = server.settle()

    def counts():
        return [
            len(read(run))
            for read in (server.store.entries, server.store.assignments, server.store.strategies)
        ]

    before = counts()
    assert message in server.refusal(tool, **{"problem": "heat", **arguments})
    assert counts() == before


def test_a_url_pins_the_worker_and_its_iteration(server):
    packets = [
        server.call("sample_examples", "?worker=pinned&iteration=90", problem="heat", worker=name)
        for name in "ab"
    ]
    assert "iteration 90, worker pinned" in packets[0]
    assert packets[0].splitlines()[0] == packets[1].splitlines()[0]


def test_a_url_reaches_a_later_run_of_a_folder_outside_the_home(server, tmp_path):
    folder = ProblemFolder(heat.write_problem(tmp_path).rename(tmp_path / "elsewhere"))
    assert "no problem" in server.refusal("read_guidance", problem=str(folder.path))
    run = open_run(server.store, folder, "small", {"max_numbers": 1})
    assert "- elsewhere: Heat" in server.call("read_guidance")
    query = "?problem=elsewhere&run=small"
    assert "at most 1 fitted" in server.call("read_guidance", query)
    reply = server.call("submit_candidate", query, model_py=heat.model())
    assert "It is the run's best" in reply and server.store.candidate(id_in(reply)).run == run


def test_http_needs_the_token(server):
    for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": f"Basic {server.token}"}):
        assert httpx2.post(server.url, headers=headers, json={}, trust_env=False).status_code == 401


def test_short_names_a_candidate_wherever_best_does(server):
    server.call("submit_candidate", problem="heat", model_py=heat.model("for the front"))
    short = server.store.candidate("short", server.settle())
    assert id_in(server.call("get_diagnostics", problem="heat", candidate_id=" Short")) == short.id
    longer = heat.model().replace("torch.sin(x)", "torch.sin(x) * (1 + 0.01234 * t)")
    reply = server.call("submit_candidate", problem="heat", model_py=longer, parent_id="short")
    assert server.store.candidate(id_in(reply)).parent == short.id
    assert "It does not advance the front: c" in reply and "- line 11: 0.01234" in reply
    assert "- line 11" in server.call("get_diagnostics", candidate_id=id_in(reply), section="size")


def test_a_parameter_that_runs_away_is_named_in_the_reply(server):
    limit = heat.model().replace(
        "torch.exp(-self.rate * t)", "torch.exp(-self.rate * torch.log1p(t / self.rate))"
    )
    reply = server.call(
        "submit_candidate", problem="heat", model_py=limit, optim_py="stages = [{'method': 'lm'}]"
    )
    assert re.search(r"Ran away.*rate = ", reply)


def test_a_zoom_comes_first_and_changes_the_picture(server):
    rough = heat.model().replace("torch.exp(-self.rate * t)", "1 / (1 + self.rate * t)")
    name = id_in(server.call("submit_candidate", problem="heat", model_py=rough))
    whole, near = (
        server.reply("get_diagnostics", candidate_id=name, plot=True, zoom=zoom) for zoom in ("", "t=0.9:1")
    )
    assert text_of(near).startswith("## Signed map") and text_of(whole).startswith("# Candidate")
    assert whole.content[1].data != near.content[1].data
    assert "z" in server.refusal("get_diagnostics", candidate_id=name, zoom="z=0:1")
