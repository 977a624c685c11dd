"""Nulls, objects and wrong types among a tool's arguments."""

import json
import math

import pytest
from mcp.server.mcpserver.exceptions import ToolError

from asys_mcp.evaluation.sources import parse_config
from asys_mcp.server.arguments import conform
from asys_mcp.server.client import connect
from tests.search import heat
from tests.server.servers import PATIENCE, id_in, run_call, text_of

CONFIGURED = heat.model(rate="config['start']['rate']").replace("(self):", "(self, config):")
REQUIRED = {"model_py": CONFIGURED, "text": "Nulls do no harm."}
WRONG = {"string": [[], ["a"], True, 1.5], "integer": [[1], {}, "two", 1.5], "boolean": [[], {}, "maybe", 7]}
CONFIG = {"properties": {"config_yaml": {"type": "string"}}}


@pytest.mark.anyio
@pytest.mark.parametrize("link", ["auto", "legacy", "stdio"])
async def test_null_means_absent_and_a_wrong_type_is_explained(server, link):
    server.settle()
    options = [f"--home={server.home.root}", "--run=run-1", "--fits=1", f"--wait={PATIENCE}"]
    async with connect(options, "legacy") if link == "stdio" else server.client(link) as client:
        for tool in (await client.list_tools()).tools:
            kinds = {name: rules["type"] for name, rules in tool.input_schema["properties"].items()}
            given = {name: REQUIRED.get(name) for name in kinds} | {"problem": "heat"}
            if "config_yaml" in given:
                given["config_yaml"] = {"start": {"rate": 1e-5}}
            reply = text_of(await client.call_tool(tool.name, given))
            assert "config_yaml" not in given or ": scored" in reply
            for number in range(4):
                wrong = {name: WRONG[kind][number] for name, kind in kinds.items()}
                refusal = await client.call_tool(tool.name, wrong)
                lines = refusal.content[0].text.splitlines()
                assert refusal.is_error
                assert [line.partition(" must be ")[0] for line in lines] == [
                    f"The argument `{name}`" for name in kinds
                ]


def test_a_required_argument_is_asked_for(server):
    for arguments in ({}, {"model_py": None}):
        assert "`model_py` is missing. The text of model.py" in server.refusal(
            "submit_candidate", **arguments
        )
    assert "The tools are: read_guidance" in server.refusal("submit")


def test_call_takes_null_and_an_object(server):
    config = json.dumps({"start": {"rate": 1e-5}})
    nulls = [f"{name}=null" for name in ("loss_py", "parent_id", "note", "dry_run", "worker")]
    given = ["problem=heat", f"model_py={CONFIGURED}", f"config_yaml={config}", *nulls]
    done = run_call("submit_candidate", *given, ASYS_URL=server.url, ASYS_TOKEN=server.token)
    candidate = server.store.candidate(id_in(done.stdout))
    assert (candidate.result.status, candidate.note, candidate.worker) == ("scored", "", "worker")


def test_an_object_is_read_back_as_it_was_sent():
    config = {"a": 1e-5, "b": "1e-3", "no": "yes", "c": [1, {"d": None}], "é": "``` #: 🙂\n", "e": 1e22}
    assert parse_config(conform({"config_yaml": config}, CONFIG)["config_yaml"]) == config
    with pytest.raises(ToolError, match="not finite"):
        conform({"config_yaml": {"a": math.nan}}, CONFIG)
