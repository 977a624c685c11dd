"""What the tests run in the sandbox."""


def execute(request, send):
    """Run `code`, and reply with what it leaves in `result`."""
    names = {"send": send, "result": None, **request}
    exec(request["code"], names)
    return {"result": names["result"]}
