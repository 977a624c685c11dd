"""What starts a worker."""


def worker_prompt(problem: str = "", worker: str = "") -> str:
    given = ", ".join(
        f'{name}="{value}"' for name, value in (("problem", problem), ("worker", worker)) if value
    )
    return (
        "You are a worker in a search for a formula that solves a partial differential equation. "
        "Use the five tools of the `asys` server, and nothing else."
        + (f" Pass {given} to every tool." if given else "")
        + "\n\n"
        "1. Call read_guidance, and follow what it returns.\n"
        "2. Call sample_examples once, for your assignment: a strategy and earlier candidates.\n"
        "3. Think about the mathematics, write a better candidate, and call submit_candidate.\n"
        "4. Read the result, and get_diagnostics. Change the formula where its residual sits, and submit "
        "again. Go on for as long as you make real progress.\n"
        "5. Call record_strategy with what the next worker should try and avoid. Then stop.\n\n"
        "Nobody will answer questions, so decide for yourself."
    )
