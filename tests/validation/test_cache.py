import json
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from asys_mcp.errors import AsysError
from asys_mcp.validation import reference
from tests.validation.problems import HEAT, write


def small(parent, spec, times=3):
    return write(parent, spec, times=times, grid=16)


def solves(folder, home, **options):
    shares = []
    made = reference(folder, home, lambda _, share: shares.append(share), **options)
    return bool(shares), made


def test_a_reference_is_solved_once_and_stored_with_its_origin(tmp_path, home):
    folder = small(tmp_path, HEAT)
    (first, made), (second, loaded) = solves(folder, home), solves(folder, home)
    assert (first, second) == (True, False)
    assert np.array_equal(made.u, loaded.u)
    (path,) = home.references.glob("*/reference.npz")
    with np.load(path) as file:
        about = json.loads(file["about"].item())
    assert (about["problem"], about["method"], about["error"]) == (folder.digest, made.method, made.error)
    assert solves(folder, home, refresh=True)[0]


def test_only_an_edit_that_matters_solves_again(tmp_path, home):
    solves(small(tmp_path, HEAT), home)
    assert not solves(small(tmp_path, {**HEAT, "title": "Another title"}), home)[0]
    assert solves(small(tmp_path, {**HEAT, "equation": "u_t = 2*u_xx"}), home)[0]
    assert solves(small(tmp_path, HEAT, times=5), home)[0]


@pytest.mark.parametrize("kept", [0, 10, 5000])
def test_a_damaged_file_is_replaced(kept, tmp_path, home):
    folder = small(tmp_path, HEAT)
    made = reference(folder, home)
    (path,) = home.references.glob("*/reference.npz")
    path.write_bytes(path.read_bytes()[:kept])
    assert np.array_equal(reference(folder, home).u, made.u)


def test_concurrent_callers_share_one_solve(tmp_path, home):
    folder = small(tmp_path, HEAT)
    with ThreadPoolExecutor(4) as pool:
        outcomes = list(pool.map(lambda _: solves(folder, home), range(4)))
    assert sum(solved for solved, _ in outcomes) == 1
    assert all(np.array_equal(made.u, outcomes[0][1].u) for _, made in outcomes)


def test_a_home_that_cannot_be_written_is_named(tmp_path, home):
    home.root.write_text("a file")
    with pytest.raises(AsysError, match="Cannot write"):
        reference(small(tmp_path, HEAT), home)


def test_what_the_first_release_cached_is_not_read(tmp_path, home):
    """Its solvers lost the flux at an interface, and its results quote errors below the reference's own."""
    folder = small(tmp_path, HEAT)
    solves(folder, home)
    (directory,) = home.references.iterdir()
    directory.rename(directory.with_name(re.sub(r"-v\d+-", "-v1-", directory.name)))
    assert solves(folder, home)[0]
