"""The five tools, through a real client."""

import base64
import json
import re
import subprocess

import anyio
import httpx2
import pytest

from asys_mcp.problem import find_problem
from asys_mcp.server.client import connect
from tests.search import heat
from tests.server.servers import COMMAND, PATIENCE, environment, id_in, text_of

PROBLEMS = ["nls", "allen_cahn_2d", "keller_segel", "graveleau", "gclm"]
TOOLS = ["read_guidance", "sample_examples", "submit_candidate", "get_diagnostics", "record_strategy"]


def stdio(server, mode="auto"):
    """A second server of the same home. It leaves its fits to the warm one unless it is quicker."""
    return connect(serve_args=[f"--home={server.home.root}", "--fits=1", f"--wait={PATIENCE}"], mode=mode)


async def work(client, server, problem, worker):
    async def call(tool, **arguments):
        return text_of(await client.call_tool(tool, {"problem": problem, "worker": worker, **arguments}))

    guidance = await call("read_guidance")
    packet = await call("sample_examples")
    run = server.store.run(problem)
    seed = server.store.entries(run)[0]
    assert "at most 40 fitted numbers" in guidance and "class Candidate" in guidance
    assert f"Example {seed.id}" in packet

    model = f"# {worker}\n" + find_problem(problem, server.home).seed["model.py"]
    result = await call("submit_candidate", model_py=model, parent_id=seed.id, unknown_argument=1)
    candidate = server.store.candidate(id_in(result))
    assert (candidate.result.status, candidate.parent, candidate.worker) == ("scored", seed.id, worker)
    assert f"physics {candidate.losses['physics']:.4g} (rank " in result
    assert "start from the parent" in result

    diagnostics = await call("get_diagnostics", candidate_id=candidate.id[:6])
    assert next(iter(candidate.result.diagnostics.values())) in diagnostics
    recorded = await call("record_strategy", text=f"What {worker} learned.")
    assert server.store.strategies(run)[-1].id in recorded
    assert str(run.held_out_seed) not in guidance + packet + result + diagnostics

    (folder,) = server.home.workspaces.glob(f"{problem}/run-1/*-{worker}-{candidate.assignment}")
    assert (folder / "packet.md").read_text() == packet
    assert (folder / candidate.id / "model.py").read_text() == model


@pytest.mark.anyio
@pytest.mark.parametrize(
    ("transport", "mode", "problems"),
    [
        ("http", "legacy", PROBLEMS),
        ("stdio", "auto", PROBLEMS),
        ("http", "auto", ["heat"]),
        ("stdio", "legacy", ["heat"]),
    ],
)
async def test_a_worker_goes_through_all_five_tools(server, transport, mode, problems):
    for problem in problems:
        server.call("read_guidance", problem=problem)  # The runs take this server's settings.
    link = connect(server.url, server.token, mode=mode) if transport == "http" else stdio(server, mode)
    async with link as client:
        for problem in problems:
            await work(client, server, problem, f"{transport}-{mode}")


@pytest.mark.anyio
async def test_what_clients_list_keeps_to_their_limits(server):
    async with connect(server.url, server.token) as client:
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
    first = server.call(
        "submit_candidate", problem="heat", model_py=heat.model("once"), config_yaml='{"a": 1}'
    )
    fenced = "\ufeff```python\r\n" + heat.model("once").replace("\n", "\r\n") + "```"
    again = server.call("submit_candidate", problem="heat", model_py=fenced, config_yaml='{"a": 1}')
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
        ("read_guidance", {"page": 9}, "no page 9"),
        ("submit_candidate", {"model_py": " "}, "empty"),
        ("submit_candidate", {"model_py": "#" * 1_000_000}, "larger than the limit"),
        ("submit_candidate", {"model_py": "pass", "parent_id": "nobody"}, "No candidate"),
        ("submit_candidate", {"model_py": "pass", "note": "n" * 3000}, "at most 2,000"),
        ("get_diagnostics", {"section": "reference"}, "no section"),
        ("record_strategy", {"text": "s" * 5000}, "1 to 4,000"),
    ],
)
def test_bad_arguments_are_explained_and_store_nothing(server, tool, arguments, message):
    server.call("read_guidance", problem="heat")
    run = server.store.run("heat")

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


def test_a_problem_edited_in_mid_run_stops_the_run_until_it_is_restored(server):
    server.call("sample_examples", problem="heat")
    statement, run = server.home.problems / "heat" / "problem.yaml", server.store.run("heat")
    before = server.store.entries(run)
    statement.write_text(heat.STATEMENT.replace("sin(x)", "cos(x)"))
    try:
        assert "Undo the edit" in server.refusal(
            "submit_candidate", problem="heat", model_py=heat.model("edit")
        )
    finally:
        statement.write_text(heat.STATEMENT)
    assert server.store.entries(run) == before
    server.call("sample_examples", problem="heat")


@pytest.mark.parametrize(
    "bomb",
    [
        "hoard = []\nwhile True: hoard.append(bytes(2**28))",
        "import os\nwhile True: os.fork()",
        "while True: print('flood ' * 1000)",
        "x = " + "(" * 5000 + ")" * 5000,
        "import os; os._exit(0)",
    ],
    ids=["memory", "fork", "output", "nesting", "exit"],
)
def test_the_server_outlives_a_bomb(server, bomb):
    result = server.call("submit_candidate", problem="heat", model_py=bomb)
    assert re.match(r"# Candidate \w+: (failed|rejected)", result)


def test_an_endless_loss_ends_and_the_next_fit_runs(server):
    endless = "import time\nwhile True: time.sleep(1)"
    assert ": failed" in server.call(
        "submit_candidate", problem="heat", model_py=heat.model(), loss_py=endless
    )
    assert ": scored" in server.call("submit_candidate", problem="heat", model_py=heat.model("after"))


@pytest.mark.anyio
async def test_eight_clients_on_three_servers_lose_no_write(server):
    acknowledged = {}

    async def worker(name, link):
        async with link as client:
            for tool, arguments in (
                ("sample_examples", {}),
                ("submit_candidate", {"model_py": heat.model(name)}),
                ("record_strategy", {"text": name}),
            ):
                reply = await client.call_tool(tool, {"problem": "heat", "worker": name, **arguments})
                acknowledged[name, tool] = text_of(reply)

    server.call("read_guidance", problem="heat")
    names = [f"crowd-{number}" for number in range(8)]
    async with anyio.create_task_group() as group:
        for number, name in enumerate(names):
            group.start_soon(worker, name, stdio(server) if number < 2 else connect(server.url, server.token))
    run = server.store.run("heat")
    stored = [
        (entry.worker, entry.id, entry.status) for entry in server.store.entries(run) if entry.worker in names
    ]
    assert sorted(stored) == [
        (name, id_in(acknowledged[name, "submit_candidate"]), "scored") for name in names
    ]
    for records in (server.store.assignments(run), server.store.strategies(run)):
        assert sorted(record.worker for record in records if record.worker in names) == names


def test_http_needs_the_token(server):
    for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": f"Basic {server.token}"}):
        assert httpx2.post(server.url, headers=headers, json={}, trust_env=False).status_code == 401


def run_call(*arguments, **variables):
    command = [*COMMAND, "call", *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, env=environment() | variables, timeout=PATIENCE
    )


def test_call_reaches_a_running_server_with_arguments_from_files(server, tmp_path):
    (tmp_path / "model.py").write_text(heat.model("from a folder"))
    (tmp_path / "note.txt").write_text("Größe", encoding="utf-16")
    remote = {"ASYS_URL": server.url, "ASYS_TOKEN": server.token}
    done = run_call(
        "submit_candidate", "problem=heat", f"note=@{tmp_path}/note.txt", "--from", tmp_path, **remote
    )
    assert server.store.candidate(id_in(done.stdout)).note == "Größe"
    picture = tmp_path / "residual.png"
    done = run_call("get_diagnostics", "problem=heat", "plot=true", "--out", picture, "--json", **remote)
    assert json.loads(done.stdout)["picture"] == str(picture)
    assert picture.read_bytes().startswith(b"\x89PNG")
    refused = run_call("read_guidance", "--url", server.url)
    assert (refused.returncode, refused.stdout) == (1, "") and "wants its token" in refused.stderr


def test_call_with_its_own_server_sees_the_fit_through(tmp_path):
    heat.write_problem(tmp_path)
    done = run_call("submit_candidate", "problem=heat", f"model_py={heat.model()}", "--home", tmp_path)
    assert (done.returncode, done.stderr) == (0, "") and ": scored" in done.stdout
