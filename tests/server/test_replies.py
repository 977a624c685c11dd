"""What workers read, on made-up populations: no fit runs here."""

import subprocess
import sys

import pytest

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.diagnostics.parameters import COSTS
from asys_mcp.evaluation.records import ConfidenceInterval, Estimate, FitSummary, Size, Sources, StageSummary
from asys_mcp.home import Home
from asys_mcp.population import Store
from asys_mcp.problem import list_problems
from asys_mcp.search.fits import FitOptions, FitQueue
from asys_mcp.server import paragraphs
from asys_mcp.server.handlers import Caller, Handlers, Terms
from asys_mcp.server.pages import LIMIT, fenced, size
from asys_mcp.server.web import listen
from tests.population.made import add, scored
from tests.problem.made import folder as problem_folder
from tests.problem.posed import FAMILIES, POSED, text_of

ANN = Caller("", "ann")


def handlers_for(root, problem="nls", **settings):
    home = Home(root)
    return Handlers(home, FitQueue(home, FitOptions(adopt=False)), Terms(0, problem, None, settings)), Store(
        home
    )


def test_the_first_guidance_of_every_problem_is_one_whole_page(tmp_path):
    for folder in list_problems(Home(tmp_path)):
        text = handlers_for(tmp_path, folder.name)[0].read_guidance(ANN, "", 1)
        assert "[cut" not in text and "[Page" not in text
        assert folder.task.strip() in text and folder.seed["model.py"].strip() in text


@pytest.mark.parametrize("name", ["lid", "oscillator", "well", "fins"])
def test_a_long_derived_seed_is_shown_whole(tmp_path, name):
    made = problem_folder(tmp_path / name, text_of((POSED | FAMILIES)[name]))
    text = handlers_for(tmp_path, str(made.path))[0].read_guidance(ANN, "", 1)
    assert made.task.strip() in text and made.seed["model.py"].strip() in text and size(text) <= LIMIT


def test_a_reply_gives_the_confidence_intervals(tmp_path):
    handlers, store = handlers_for(tmp_path)
    sources = Sources(model_py="pass")
    name, _ = store.add_candidate(store.run("nls"), sources, worker="w")
    found = {
        "unknowns": {"D": 0.2},
        "intervals": {"D": ConfidenceInterval(lower=0.19, upper=0.21, trusted=True)},
    }
    store.add_result(name, scored(1.0).model_copy(update=found))
    assert "D = 0.2; 95% interval [0.19, 0.21]" in handlers.submit_candidate(ANN, sources, "", "")


@pytest.mark.parametrize("level", ["minimal", "full"])
def test_minimal_guidance_withholds_the_literature(tmp_path, level):
    handlers, _ = handlers_for(tmp_path, guidance=level)
    (folder,) = (folder for folder in list_problems(Home(tmp_path)) if folder.name == "nls")
    sections = ["", "task", "interface", "scores", "references", "strategy", "hints"]
    seen = handlers.sample_examples(ANN, 4) + "".join(
        handlers.read_guidance(ANN, name, 1) for name in sections
    )
    for text in (folder.references, folder.strategy):
        assert (text.strip()[:300] in seen) == (level == "full")


def test_an_assignment_lists_the_members_of_the_front_that_are_no_examples(tmp_path):
    handlers, store = handlers_for(tmp_path)
    run = store.run("nls")
    front = [add(store, run, scored(10.0**-k, numbers=5 * k, length=40)) for k in range(1, 9)]
    beaten = add(store, run, scored(0.5, numbers=50, length=99))
    (line,) = (line for line in handlers.sample_examples(ANN, 1).splitlines() if line.startswith("The front"))
    assert all(name in line for name in front) and beaten not in line and "0.001 (15, 40)" in line


def test_a_packet_stays_within_the_limit_and_says_how_to_get_the_rest(tmp_path):
    handlers, store = handlers_for(tmp_path)
    run = store.run("nls")
    for number in range(4):
        sources = Sources(model_py=f"# {number}\n" + "π = 3\n" * 400 * (number + 1), loss_py="pass\n" * 90)
        name, _ = store.add_candidate(run, sources, worker="w", note="ü" * 2000)
        store.add_result(name, scored(1.0 + number, flags=["table: " + "ß" * 900]))
        store.add_hint(run, f"Hint {number}. " + "√" * 1900)
    for worker in ("ann", "bob"):
        packet = handlers.sample_examples(Caller("", worker), 9)
        assert size(packet) <= LIMIT
        assert packet.count("## Example") == 4 and 'section="source"' in packet and "Hint 3." in packet
        handlers.record_strategy(Caller("", worker), "∂" * 4000)


def test_a_call_that_cannot_wait_says_that_the_fit_goes_on(tmp_path):
    handlers, store = handlers_for(tmp_path)
    reply = handlers.submit_candidate(ANN, Sources(model_py="pass"), "", "")
    assert f'get_diagnostics(candidate_id="{store.pending()[-1]}")' in reply and "still fitting" in reply


def test_a_server_for_one_problem_keeps_to_it(tmp_path):
    with pytest.raises(AsysError, match="nls alone"):
        handlers_for(tmp_path)[0].sample_examples(Caller("gclm", "ann"), 4)


def test_a_source_cannot_end_its_code_block():
    assert fenced("a\n```\nb") == "````\na\n```\nb\n````"


def test_an_address_beyond_loopback_needs_a_token(monkeypatch):
    monkeypatch.setattr("socket.create_server", lambda *_, **__: "listening")
    with pytest.raises(AsysError, match="needs a token"):
        listen("0.0.0.0", 0, None)
    assert listen("0.0.0.0", 0, "secret") == listen("localhost", 0, None) == "listening"


def test_the_server_starts_without_the_heavy_libraries():
    heavy = {"torch", "sympy", "scipy", "matplotlib"}
    code = f"import sys, asys_mcp.server.tools; print(*{heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b""


@pytest.mark.parametrize(
    ("lower", "upper", "text"),
    [
        (0.1902, 0.2063, "[0.190, 0.207]"),
        (0.9951, 1.0098, "[0.995, 1.010]"),
        (9.51e-6, 1.098e-5, "[0.95e-5, 1.10e-5]"),
        (-120.0, 2480.0, "[-200, 2500]"),
    ],
)
def test_the_ends_of_an_interval_have_the_same_digits(lower, upper, text):
    assert ConfidenceInterval(lower=lower, upper=upper, trusted=True).describe() == f"95% interval {text}"


@pytest.mark.parametrize(
    ("trusted", "text"),
    [
        (True, "beta = 0.68451; it seems off by 3.0e-04. Given the field's error, about 3 digits"),
        (False, "none of its digits"),
    ],
)
def test_an_unknown_constant_has_the_digits_that_are_determined(trusted, text):
    found = {
        "unknowns": {"beta": 0.68451362125},
        "unknown_errors": {"beta": -3e-4},
        "estimate": Estimate(relative=1e-4, trusted=trusted),
    }
    result = scored(1e-4).model_copy(update=found)
    assert text in paragraphs.unknowns(result) and "0.6845136" not in paragraphs.values(result, 6)
    assert "0.68451362125" in paragraphs.values(result, 17)


def test_no_error_of_a_constant_is_quoted_below_round_off():
    found = {"unknowns": {"beta": 2.0}, "unknown_errors": {"beta": 3e-15}, "estimate": Estimate(relative=0)}
    assert "off by less than 2.0e-12" in paragraphs.unknowns(scored(0).model_copy(update=found))


@pytest.mark.parametrize(
    ("why", "is_advised"), [("the two finest meshes disagree: 1 and 2", True), ("it has a pole", False)]
)
def test_a_doubt_about_the_meshes_comes_with_a_remedy(why, is_advised):
    result = scored(1e-4).model_copy(update={"estimate": Estimate(relative=1e-4, trusted=False, why=why)})
    assert ("a thin layer or a fast wave" in paragraphs.doubt(result, "strict", 1000)) == is_advised


def test_a_reply_names_the_optimizers():
    methods = ("adam", "lm on the first 50% of the time", "lm")
    stages = [StageSummary(method=m, evaluations=1, seconds=1, loss=1, stop_reason="") for m in methods]
    assert "by adam, then lm. Why" in paragraphs.fit(FitSummary(stages=stages), in_full=False)


@pytest.mark.parametrize("scoring", ["strict", "paper"])
def test_only_a_strict_run_promises_to_sample_and_rate_by_the_front(tmp_path, scoring):
    handlers, _ = handlers_for(tmp_path, scoring=scoring)
    start, scores = (handlers.read_guidance(ANN, section, 1) for section in ("", "scores"))
    assert "short formulas" in start and "Ratings start at 1500" in scores
    assert ("along the front" in start) == ("advanced the front" in scores) == (scoring == "strict")


def test_references_that_would_only_restate_the_task_are_left_out(tmp_path):
    for name, offered in (("cooling_disc", False), ("plucked", True)):
        made = problem_folder(tmp_path / name, text_of(POSED[name]))
        text = handlers_for(tmp_path, str(made.path))[0].read_guidance(ANN, "", 1)
        assert ("- references:" in text) == made.has_references == offered


def test_a_reply_carries_warnings_and_runaways_and_over_the_limit_the_costs(tmp_path):
    handlers, store = handlers_for(tmp_path, max_numbers=5)
    titles = ["Estimated error", "Error by source", "Worst points", "Parameters", COSTS, "Round-off"]
    diagnostics = {title: f"About {title}." for title in titles}
    for numbers in (5, 6):
        sources = Sources(model_py=f"# {numbers}")
        name, _ = store.add_candidate(store.run("nls"), sources, worker="w")
        found = {"diagnostics": diagnostics, "size": Size(parameters=numbers, numbers=numbers, length=9)}
        store.add_result(name, scored(1.0).model_copy(update=found))
        reply = handlers.submit_candidate(ANN, sources, "", "")
        assert (
            reply.index("About Round-off") < reply.index("About Estimated") < reply.index("About Parameters")
        )
        assert (COSTS in reply) == ("over the size limit by 1" in reply) == (numbers == 6)
        assert "Worst points" not in reply
