"""Streamable HTTP: open on loopback, and behind a bearer token anywhere else."""

import ipaddress
import secrets
import socket

import uvicorn
from mcp.server.mcpserver import MCPServer
from mcp.server.transport_security import TransportSecuritySettings
from mcp.types.version import HANDSHAKE_PROTOCOL_VERSIONS
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from asys_mcp.errors import AsysError
from asys_mcp.server.wire import check_token


def listen(host: str, port: int, token: str | None) -> socket.socket:
    if token:
        check_token(token)
    elif not _is_loopback(host):
        raise AsysError(
            f"Whoever can reach {host or 'this machine'} could run code here, so it needs a token. "
            "Set ASYS_TOKEN to a long secret, or leave --host out to stay on this machine."
        )
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise AsysError(
            f"Cannot listen on {host} port {port}: {error.strerror}. Give another --port, or 0 for any."
        ) from None


def serve_http(server: MCPServer, listener: socket.socket, token: str | None) -> None:
    """Print the URL, and serve until interrupted."""
    host, port = listener.getsockname()[:2]
    name = f"[{host}]" if ":" in host else host
    config = uvicorn.Config(
        application(server, name, token), log_level="warning", timeout_graceful_shutdown=1
    )
    print(f"http://{name}:{port}/mcp", flush=True)
    uvicorn.Server(config).run([listener])


def application(server: MCPServer, name: str, token: str | None) -> ASGIApp:
    """It keeps no sessions, so none can expire while a worker thinks, and none is left behind by one.

    The SDK would end a session after 30 idle minutes, and answer 404 from then on. No tool needs one: a
    worker is known by its name, and all state is in the population.
    """
    # A page that rebinds its DNS name to this machine cannot know a token, so then any name may be used.
    names = [f"{own}:*" for own in ("localhost", "127.0.0.1", "[::1]", name)]
    security = TransportSecuritySettings(
        enable_dns_rebinding_protection=not token,
        allowed_hosts=names,
        allowed_origins=[f"http://{own}" for own in names],
    )
    app = _with_session_id(server.streamable_http_app(transport_security=security, stateless_http=True))
    return _guarded(app, token) if token else app


def _with_session_id(app: ASGIApp) -> ASGIApp:
    """Some clients of the revisions with a handshake count on getting an id. Nothing is kept under it."""

    async def answer(scope: Scope, receive: Receive, send: Send) -> None:
        asked = Headers(raw=list(scope.get("headers", [])))
        shakes_hands = asked.get("mcp-protocol-version") in (None, *HANDSHAKE_PROTOCOL_VERSIONS)

        async def send_with_id(message: Message) -> None:
            if message["type"] == "http.response.start" and message["status"] == 200:
                MutableHeaders(scope=message)["mcp-session-id"] = secrets.token_hex(16)
            await send(message)

        await app(scope, receive, send_with_id if shakes_hands and "mcp-session-id" not in asked else send)

    return answer


def _guarded(app: ASGIApp, token: str) -> ASGIApp:
    """The SDK's own check announces OAuth, which sends clients looking for a login page."""

    async def check(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "lifespan":
            scheme, _, given = Headers(scope=scope).get("authorization", "").partition(" ")
            if scheme.lower() != "bearer" or not secrets.compare_digest(
                given.strip().encode(), token.encode()
            ):
                body = {"error": "Send this server's token in the header `Authorization: Bearer TOKEN`."}
                return await JSONResponse(body, 401, {"WWW-Authenticate": "Bearer"})(scope, receive, send)
        await app(scope, receive, send)

    return check


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
