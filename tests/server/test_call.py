"""`asys-mcp call`, as a worker in a shell uses it."""

import json
import socket

import pytest

from asys_mcp.errors import AsysError
from asys_mcp.server.wire import over_http
from tests.search import heat
from tests.server.servers import id_in, run_call


def test_call_reaches_a_running_server_with_arguments_from_files(server, tmp_path):
    (tmp_path / "model.py").write_text(heat.model("from a folder"))
    (tmp_path / "note.txt").write_text("Größe", encoding="utf-16")
    remote = {"ASYS_URL": server.url, "ASYS_TOKEN": server.token}
    done = run_call(
        "submit_candidate",
        "problem=heat",
        f"note=@{tmp_path}/note.txt",
        "--from",
        tmp_path,
        **remote,
        PYTHONPROFILEIMPORTTIME="1",
    )
    assert server.store.candidate(id_in(done.stdout)).note == "Größe"
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "httpx2" in imported and not imported & {"mcp", "numpy", "torch"}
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


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["submit"], "There is no tool 'submit'"),
        (["get_diagnostics", "id=c1"], "no argument 'id'. It takes: candidate_id"),
        (["read_guidance", "problem=heat", "--run=absent"], "no run named 'absent'"),
    ],
)
def test_a_slip_is_named(server, arguments, message):
    server.settle()
    done = run_call(*arguments, ASYS_URL=server.url, ASYS_TOKEN=server.token)
    assert (done.returncode, done.stdout) == (1, "") and message in done.stderr


def test_a_wrong_url_is_explained(server):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        for url in (f"http://127.0.0.1:{silent.getsockname()[1]}/mcp", server.url + "/more", "no url"):
            with pytest.raises(AsysError, match="No answer from"), over_http(url, server.token) as request:
                request("tools/list", {})
