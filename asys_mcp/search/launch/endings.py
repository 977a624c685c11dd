"""Telling from an agent's exit status and its last words why it ended, and what helps.

The wordings come from Claude Code's reference of errors, and from the sources of Codex and Gemini CLI.
"""

import json
import re
from dataclasses import dataclass
from enum import StrEnum


class Ending(StrEnum):
    FINISHED = "finished"
    CRASHED = "crashed"
    TIMED_OUT = "did not end within its time limit and was stopped"
    RATE_LIMITED = "was rate-limited"
    AT_CAPACITY = "was rate-limited because its model is at capacity"
    UNREACHABLE = "could not reach its model"
    LOGGED_OUT = "is not logged in"
    BARRED = "was refused for its account"
    OUT_OF_CREDIT = "is out of credit"
    OUT_OF_QUOTA = "has used up its quota for hours or days"
    NO_MODEL = "cannot use the chosen model"
    MISCONFIGURED = "refused its options or settings"


PASSING = {
    Ending.RATE_LIMITED: "Wait until the limit resets, or give fewer --workers or a longer --retry-wait",
    Ending.AT_CAPACITY: "Try later, or give another --model or a longer --retry-wait",
    Ending.UNREACHABLE: "Check the network, the proxy and the vendor's status page",
}
"""What waiting may cure, with the remedy for when it did not."""
LASTING = {
    Ending.LOGGED_OUT: "{login}",
    Ending.BARRED: "Ask the account's administrator or the vendor, or use another account. {login}",
    Ending.OUT_OF_CREDIT: "Add credit to the account or raise its spending limit, or choose another --agent",
    Ending.OUT_OF_QUOTA: "Wait until the quota resets, or choose another --model or --agent",
    Ending.NO_MODEL: "Give --model a name that this agent and your account offer",
    Ending.MISCONFIGURED: "Update the agent, and check its settings and its command line",
}
"""What no retry cures, with the remedy."""

_STATUSES = {"gemini": {41: Ending.LOGGED_OUT} | dict.fromkeys((42, 44, 52), Ending.MISCONFIGURED)}
_LAST_MESSAGES = 5
_QUOTED = 300


def _http(codes: str) -> str:
    return rf"\b(error|status|code|http)\W{{1,4}}({codes})\b(?!\.\d)"


_SIGNS = {
    # For each ending, the vendors' own phrases, and then words that are telling only within an error.
    # The first that fits decides, since a lasting failure often comes with the status 429 too.
    Ending.OUT_OF_CREDIT: (
        r"credit balance is too low|(run )?out of (usage credits|credits|extra usage)|usage credits required|"
        r"hit your .{0,30}(spend (limit|cap)|shared budget|individual usage limit)|spend limit reached|"
        r"quota exceeded\. check your plan|to use codex with your chatgpt plan",
        r"insufficient.(quota|credits|balance|funds)|billing.(error|hard.limit)|payment required|"
        r"credits are depleted|spending cap|exceeded your current quota.{0,300}openai|" + _http("402"),
    ),
    Ending.OUT_OF_QUOTA: (
        r"(hit|reached|exhausted) your (daily|weekly|monthly) |(daily|weekly|monthly) limit reached",
        r"quota will reset after \d+h|try again (at \w{3} \d+\w\w, \d{4}|in \d+ days?)|requests.?per.?day",
    ),
    Ending.BARRED: (
        r"(this )?organization has (been )?disabled|account is on hold",
        r"disabled organization|IneligibleTier|client is no longer supported|"
        r"requires setting the GOOGLE_CLOUD_PROJECT|PERMISSION_DENIED|location is not supported",
    ),
    Ending.NO_MODEL: (
        r"there.s an issue with the selected model",
        r"model.?not.?found|\bmodel [`'\"].{0,60}does not exist|model is not supported when|"
        r"is not available with the .{0,20}plan",
    ),
    Ending.MISCONFIGURED: (
        r"error: (unknown option|unexpected argument) '-|unknown arguments?: ",
        r"error loading config|not running in a trusted directory",
    ),
    Ending.AT_CAPACITY: (
        r"selected model is at capacity|no capacity available for model|currently experiencing high demand",
        r"at capacity|overloaded|capacity.exhausted|experiencing high load|" + _http("529"),
    ),
    Ending.RATE_LIMITED: (
        r"request rejected \(429\)|hit your.{0,12} limit|(claude ai usage|\d-hour) limit reached|"
        r"server is temporarily limiting requests|exhausted your capacity on this model|"
        r"429 too many requests|(rate|usage) limit (exceeded|reached)",
        r"rate.?limit(?!ing)|(usage|session).limit|too many requests|(?<!disk )quota(?!t)|"
        r"resource.{0,10}exhausted|" + _http("429"),
    ),
    Ending.LOGGED_OUT: (
        r"not logged in|invalid (api key|auth token)|login expired|oauth token (revoked|has expired)|"
        r"failed to authenticate|access token could not be refreshed|manual authorization is required|"
        r"(when using .{0,12}, you )?must specify (the GEMINI_API_KEY|either)|please set an auth method|"
        r"please (log ?in|sign ?in|run /login)|authentication (failed|required)",
        r"logged out|not signed in|run /login|\b(log|sign) ?in (again|required)\b|"
        r"(must|need to) (log|sign) ?in|"
        r"(invalid|incorrect|missing).{0,30}api.key|api.key.{0,24}(invalid|missing|expired|not (set|valid))|"
        r"apiKeyHelper|authenticati(on|ng)(?! serv)|auth method|\bunauthori[sz]ed|unauthenticated|"
        r"invalid_grant|oauth token|"
        r"(token|credentials).{0,12}expired|could not load .{0,20}credentials|" + _http("401"),
    ),
    Ending.UNREACHABLE: (
        r"unable to connect to api|request timed out|stream disconnected before completion",
        r"no response from api|connection (error|failed|lost|closed)|error sending request|fetch failed|"
        r"mid-response|\bE(NOTFOUND|AI_AGAIN|CONNRESET|TIMEDOUT)|service unavailable|" + _http("50[0234]"),
    ),
}
_ANYWHERE = {ending: re.compile("|".join(signs), re.IGNORECASE) for ending, signs in _SIGNS.items()}
_NOTICE = re.compile(
    r"[\[✕✖■ ]*((api |\w*)error:|(you|your( \w+)?|we)(.ve|.re| have| has| are| is)? (?=\w)({0})|{0})".format(
        "|".join(phrases for phrases, _ in _SIGNS.values())
    ),
    re.IGNORECASE,
)
"""How a program's notice begins, and a model's sentence does not."""
_COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_FRAME = re.compile(r'^\s+(at |File ").*\n?', re.MULTILINE)


@dataclass(frozen=True)
class Reading:
    ending: Ending
    words: str
    """The line that shows it, or else the last one."""


@dataclass(frozen=True)
class _Message:
    text: str
    is_event: bool = False
    """Whether it is the error of a JSON event, which is the program's and never the model's."""


def read_ending(agent: str, status: int | None, output: str) -> Reading:
    """`status` is None for an agent that had to be stopped.

    The worker's own talk may hold any word. So unless the agent itself exited with a failure, a message
    counts only if it is an error event or begins as a notice does. Some agents report a failure with status
    0, and then only the very last message counts. What is dumped below a message counts only if no first line
    tells.
    """
    messages = _messages(output)[-_LAST_MESSAGES:]
    last = messages[-1].text.splitlines()[-1].strip()[-_QUOTED:] if messages else ""
    if status is None or status <= 0:
        latest = messages[-1:] if status == 0 else messages
        messages = [one for one in latest if one.is_event or _NOTICE.match(one.text)]
    texts = [one.text for one in sorted(messages, key=lambda one: one.is_event)][::-1]
    by_status = _STATUSES.get(agent, {}).get(status or 0)
    for text in [*(each.partition("\n")[0] for each in texts), *texts]:
        for ending, signs in _ANYWHERE.items():
            if (found := signs.search(text)) and (ending in LASTING or not by_status):
                return Reading(ending, _line_of(found))
    plain = Ending.TIMED_OUT if status is None else Ending.CRASHED if status else Ending.FINISHED
    return Reading(by_status or plain, last)


def _messages(output: str) -> list[_Message]:
    """A message is a line with the indented ones below it. Of JSON events only the failures are kept."""
    messages = []
    for text in re.split(r"\n(?=[^\s\]}])", _FRAME.sub("", _COLOUR.sub("", output)).strip()):
        try:
            event = json.loads(text)
        except (ValueError, RecursionError):
            event = {} if text.startswith('{"type"') else None  # The agent was stopped in mid-line.
        match event:
            case {"type": "result", "is_error": True}:
                messages.append(_Message(_wording(event.get("result") or event.get("errors")), True))
            case {"type": "turn.failed"}:  # Its verdict replaces the errors on the way.
                messages = [_Message(_wording(event.get("error") or event.get("message")), True)]
            case {"type": "error"} | {"error": dict()}:
                messages.append(_Message(_wording(event.get("error") or event.get("message")), True))
            case {"type": "turn.completed" | "result"} | {
                "item": {"type": "agent_message" | "mcp_tool_call"}
            }:
                messages.clear()  # It got over whatever went before.
            case dict():
                pass
            case _:
                messages.append(_Message(text))
    return [message for message in messages if message.text.strip()]


def _wording(error: object) -> str:
    match error:
        case {"message": str(message), **rest}:
            return f"{message} {_wording(rest)}".strip()
        case str():
            return error
    return json.dumps(error, ensure_ascii=False) if error else ""


def _line_of(found: re.Match[str]) -> str:
    start = max(found.string.rfind("\n", 0, found.start()) + 1, found.start() - _QUOTED // 2)
    return found.string[start:].partition("\n")[0].strip()[:_QUOTED]
