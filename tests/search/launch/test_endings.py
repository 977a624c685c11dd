"""The vendors' real messages, in each of the forms in which they arrive, and talk that resembles them."""

import json

import pytest

from asys_mcp.search.launch.endings import LASTING, PASSING, Ending, read_ending

NOTICES = {
    Ending.RATE_LIMITED: [
        "API Error: Request rejected (429) · this may be a temporary capacity issue.",
        "Request rejected (429)",
        "API Error: Server is temporarily limiting requests (not your usage limit)",
        "You've hit your session limit · resets 3:45pm",
        "You've hit your usage limit. Visit the settings to purchase more credits or try again at 3:45 PM.",
        "You have exhausted your capacity on this model. Your quota will reset after 5s.",
        "[API Error: You exceeded your current quota, please check your plan and billing details. "
        "Please retry in 34.07s.]",
        "ERROR: exceeded retry limit, last status: 429 Too Many Requests",
    ],
    Ending.AT_CAPACITY: [
        "Selected model is at capacity. Please try a different model.",
        "We're currently experiencing high demand, which may cause temporary errors.",
        "API Error: Repeated 529 Overloaded errors. The API is at capacity — this is usually temporary.",
        "TerminalQuotaError: No capacity available for model gemini-3.5-flash on the server",
    ],
    Ending.UNREACHABLE: [
        "API Error: 500 Internal server error. This is a server-side issue, usually temporary.",
        "Unable to connect to API",
        "stream disconnected before completion: error sending request",
    ],
    Ending.OUT_OF_CREDIT: [
        "Credit balance is too low",
        "You've run out of usage credits",
        "Your organization has run out of usage credits.",
        "API Error: Request rejected (429) · You\u2019re out of extra usage",
        "You've hit your org's monthly spend limit",
        "Quota exceeded. Check your plan and billing details.",
        "Your workspace is out of credits. Add credits to continue.",
        "You hit your spend cap set in your workspace. Increase your spend cap to continue.",
        "To use Codex with your ChatGPT plan, upgrade to Plus.",
    ],
    Ending.OUT_OF_QUOTA: [
        "You've hit your weekly limit · resets Mon 12:00am",
        "You have exhausted your daily quota on this model.",
        "You have exhausted your capacity on this model. Your quota will reset after 14h3m5s.",
        "You've hit your usage limit. Try again at Mar 3rd, 2027 1:05 PM.",
    ],
    Ending.LOGGED_OUT: [
        "Not logged in · Please run /login",
        "Invalid API key · Fix external API key",
        "API Error: 401 Invalid authentication credentials",
        "OAuth token has expired",
        "Authentication failed",
        "API Error: 403 OAuth token does not meet scope requirement",
        "ERROR: unexpected status 401 Unauthorized",
        "Your access token could not be refreshed because your refresh token was revoked.",
        "Manual authorization is required but the current session is non-interactive.",
        "When using Gemini API, you must specify the GEMINI_API_KEY environment variable.",
        "Please set an Auth method in your settings.json",
    ],
    Ending.BARRED: [
        "Your organization has disabled API key authentication",
        "Your account is on hold and can't use Claude Code.",
        "IneligibleTierError: This client is no longer supported for Gemini Code Assist for individuals",
    ],
    Ending.NO_MODEL: [
        "There's an issue with the selected model (sonet).",
        "ModelNotFoundError: Requested entity was not found.",
    ],
    Ending.MISCONFIGURED: ["error: unexpected argument '--ignore-user-config' found"],
}
TALK = [
    "The residual fell to 4.29e-4 after 429 steps, and the model is at capacity with 12 numbers.",
    "Rate limits were no trouble. The rate-limiting step is diffusion, up to the carrying capacity.",
    "I saw 'Request rejected (429)' once, and 'Credit balance is too low' never.",
    "Error 429 of the grid's points exceed 1e-3; no authentication or quota was needed.",
    "You should try a log in the exponent, as the iteration limit reached shows.",
    "Error: 429.5",
    "I had the wrong sign in first place, and the model (KdV) solution does not exist for t > 1.",
    "(node:12) Warning: Setting NODE_TLS_REJECT_UNAUTHORIZED to '0' makes connections insecure.",
]
STACK = "\n".join(["    at refreshAuthentication (file:///cli.js:429:16)"] * 12)
DUMP = "\n".join(["  config: {", *["    method: 'POST',"] * 40, "  }", "}"])


def events(*records):
    return "\n".join(map(json.dumps, records))


def said(text):
    return {"type": "item.completed", "item": {"type": "agent_message", "text": text}}


def forms(notice):
    failed = {"type": "turn.failed", "error": {"message": notice}}
    for status in (0, 1, None):
        yield status, f"{TALK[0]}\n\x1b[31m{notice}\x1b[0m\n"
        yield status, events(*map(said, TALK), {"type": "error", "message": notice}, failed)
        yield status, events({"type": "result", "subtype": "success", "is_error": True, "result": notice})
        yield status, json.dumps({"error": {"type": "Error", "message": notice, "code": 1}}, indent=2)
    yield 1, f"{notice}\n{STACK}\n{DUMP}\nAn unexpected critical error occurred:[object Object]"
    yield 1, f"Attempt 1 failed with status 429. Retrying...\n{notice}"
    yield 1, f"{events(failed)}\nWARN failed to send analytics: connection closed"


@pytest.mark.parametrize("ending", [*PASSING, *LASTING])
def test_a_failure_is_known_in_every_form_and_quoted(ending):
    for notice in NOTICES[ending]:
        for status, output in forms(notice):
            reading = read_ending("agent", status, output)
            assert reading.ending is ending, (status, output)
            assert reading.words.startswith(notice[:100])


@pytest.mark.parametrize("talk", TALK)
def test_the_talk_of_a_worker_is_no_failure(talk):
    recovered = {"type": "error", "message": "Reconnecting... 1/5 (429 Too Many Requests)"}
    for output in (
        talk,
        f"API Error: 429, retrying\n{talk}",
        events(recovered, said(talk), {"type": "turn.completed"}),
        events({"type": "result", "is_error": False, "result": talk}),
    ):
        assert read_ending("agent", 0, output).ending is Ending.FINISHED
    assert read_ending("gemini", None, talk).ending is Ending.TIMED_OUT
    assert read_ending("gemini", -9, talk).ending is Ending.CRASHED
    assert read_ending("codex", -9, events(said(talk))).ending is Ending.CRASHED
    assert (
        read_ending("codex", None, events(recovered, said(talk), said(talk))[:-5]).ending is Ending.TIMED_OUT
    )


@pytest.mark.parametrize(
    ("agent", "status", "output", "ending"),
    [
        ("gemini", 41, "", Ending.LOGGED_OUT),
        ("gemini", 41, "fetch failed", Ending.LOGGED_OUT),
        ("gemini", 52, "", Ending.MISCONFIGURED),
        ("agent", 41, "", Ending.CRASHED),
        ("agent", 1, '{"error": {"status": "RESOURCE_EXHAUSTED"}}', Ending.RATE_LIMITED),
        ("agent", 1, 'File "agent.py", line 429\nValueError: log in base 2 of 0.429', Ending.CRASHED),
        ("agent", 1, "ModuleNotFoundError: No module named 'mcp'", Ending.CRASHED),
        ("agent", 1, "Error: getaddrinfo ENOTFOUND api.example", Ending.UNREACHABLE),
        ("agent", 0, "Rate limit exceeded", Ending.RATE_LIMITED),
        ("agent", 1, "OSError: [Errno 122] Disk quota exceeded", Ending.CRASHED),
        ("agent", 1, "rate limit, waiting" + "\nworking" * 9, Ending.CRASHED),
        ("agent", 1, "[" * 5000, Ending.CRASHED),
        ("agent", 1, TALK[-2], Ending.CRASHED),
        ("agent", 1, TALK[-1], Ending.CRASHED),
        ("agent", 1, "Error: read ECONNRESET\n  rejectUnauthorized: true", Ending.UNREACHABLE),
        ("agent", 1, "Error: API key not valid.\n  'x-ratelimit-remaining': '9'", Ending.LOGGED_OUT),
        ("agent", 1, "Error: request failed\n  status: 429", Ending.RATE_LIMITED),
        ("agent", 1, "API Error: 503 authentication service unavailable", Ending.UNREACHABLE),
        ("agent", 1, "Error: The model `gpt-0` does not exist", Ending.NO_MODEL),
        (
            "codex",
            1,
            events({"type": "error", "message": "status 401"}, {"type": "turn.failed", "error": "too long"}),
            Ending.CRASHED,
        ),
        ("agent", None, "thinking", Ending.TIMED_OUT),
    ],
)
def test_the_status_decides_where_the_words_do_not(agent, status, output, ending):
    assert read_ending(agent, status, output).ending is ending
