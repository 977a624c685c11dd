"""What starts a worker, and the strategies that suit any problem."""

GENERAL_STRATEGIES = (
    "Work from the equation alone. Read the diagnostics of the best example, find where its residual sits, "
    "and change the form of the formula to remove it. Prefer few parameters that each have a meaning.",
    "Try a form that none of the examples has. Ask which terms of the equation balance in each region and "
    "at early and late times, solve each balance, and join the pieces. Build the initial data in exactly. "
    "Refine only the form that does best with few parameters.",
)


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
        "3. Think about the mathematics, write a better candidate, and call submit_candidate. A shorter "
        "formula is as welcome as a more accurate one. With dry_run=true it checks the files and the size "
        "at once, and stores nothing.\n"
        "4. Read the result, and get_diagnostics. Change the formula where its residual sits, and submit "
        "again. Go on for as long as you make real progress.\n"
        "5. Call record_strategy with what the next worker should try and avoid. Then stop.\n\n"
        "Nobody will answer questions, so decide for yourself."
    )
