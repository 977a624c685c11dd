"""Record ended searches, ship their picks under examples/, and rewrite the figures in the manual.

python -m benchmarks.searches HOME [PROBLEM...]   validate the runs in that home, and add them to the record
python -m benchmarks.searches --picks             score and validate the shipped picks again, without fitting
python -m benchmarks.searches                     only rewrite the pages, from the record
"""

import argparse
from pathlib import Path

from asys_mcp.home import Home
from asys_mcp.population import Store
from benchmarks.searches import pages, record
from benchmarks.searches.recording import recorded
from benchmarks.searches.shipping import measured, ship


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    source = parser.add_mutually_exclusive_group()
    source.add_argument("home", nargs="?", type=Path, metavar="HOME")
    source.add_argument("--picks", action="store_true")
    parser.add_argument("problems", nargs="*", metavar="PROBLEM")
    options = parser.parse_args()

    home, searches = Home.locate(options.home), record.read()
    if options.home:
        runs = Store(home).runs()
        for problem in options.problems or dict.fromkeys(run.problem for run in runs):
            own = [run for run in runs if run.problem == problem]
            found = [recorded(run, home) for run in own]
            ship(own, found, home)
            searches |= {f"{problem}/{search['run']}": search for search in found}
            record.write(searches)
    elif options.picks:
        for search, pick in record.shipped(searches).values():
            pick |= measured(search["problem"], pick["folder"], home)
        record.write(searches)
    for page in pages.PAGES:
        page.write_text(pages.filled(page.read_text("utf-8"), searches), "utf-8")


if __name__ == "__main__":
    main()
