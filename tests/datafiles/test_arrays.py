"""Files of named arrays: NumPy's, MATLAB's and HDF5."""

import io
import subprocess
import sys
import zipfile

import h5py
import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

from asys_mcp.errors import AsysError
from tests.datafiles.samples import PAIR, ROWS, WAVE_FUNCTION, T, U, X, mat73, npz, read, rows_of, text
from tests.problem.made import problem


def mat7(folder, **variables):
    savemat(folder / "d.mat", variables, do_compression=True)
    return folder / "d.mat"


def mat4(folder, **variables):
    savemat(folder / "d.mat", variables, format="4")
    return folder / "d.mat"


def hdf5(folder, **variables):
    with h5py.File(folder / "d.h5", "w") as file:
        file.update(variables)
    return folder / "d.h5"


@pytest.mark.parametrize("write", [npz, mat4, mat7, mat73, hdf5])
def test_real_and_complex_fields_on_rows_and_columns(tmp_path, write):
    assert rows_of(read(write(tmp_path, x=X[:, None], t=T[None], u=U.T))) == ROWS
    path = write(tmp_path, x=X[None], tt=T[None], uu=U.T * (1 + 2j))
    assert rows_of(read(path, WAVE_FUNCTION)) == [(x, t, u, 2 * u) for x, t, u in ROWS]


@pytest.mark.parametrize("name", ["usol", "uu", "Exact", "u_exact", "u_star"])
def test_a_published_name_is_taken_and_told(tmp_path, name):
    samples = read(npz(tmp_path, x=X, t=T, nu=0.1, **{name: U + 1e-17j}))
    assert (rows_of(samples), samples.notes) == (ROWS, [f"`{name}` was taken for u"])


def test_published_names_serve_several_fields_and_never_beat_their_own(tmp_path):
    assert rows_of(read(npz(tmp_path, x=X, t=T, usol=U, vsol=-U), PAIR)) == [
        (x, t, u, -u) for x, t, u in ROWS
    ]
    assert np.isnan(read(npz(tmp_path, x=X, t=T, u=U, vv=U), PAIR).values[1]).all()
    path = npz(tmp_path, x=X, t=T, usol=-U, uu=U)
    with pytest.raises(AsysError, match=r"`usol`, `uu`.*names: \{u: "):
        read(path)
    assert rows_of(read(path, names={"u": "uu"})) == ROWS


def test_scattered_places_at_a_row_of_times(tmp_path):
    flow = problem(
        domain={"x": [0, 1], "y": [0, 1], "t": [0, 1]},
        equation=["u_t = v", "v_t = u"],
        initial=["u = 0", "v = 0"],
        boundary=None,
    )
    path = mat7(tmp_path, X_star=np.c_[X, X**2], t=T, U_star=np.stack([U.T, -U.T], axis=1))
    assert rows_of(read(path, flow)) == [(x, x**2, t, u, -u) for x, t, u in ROWS]


@pytest.mark.parametrize("write", [mat7, mat73])
def test_a_struct_keeps_its_arrays_together(tmp_path, write):
    run = {"x": X, "t": T, "u": U, "title": "rod"}
    assert rows_of(read(write(tmp_path, out={"run": run}, x=X / 2))) == ROWS
    path = write(tmp_path, first={**run, "x": X / 2}, second=run)
    with pytest.raises(AsysError, match=r"`first.u`, `second.u`"):
        read(path)
    assert rows_of(read(path, names={"u": "second.u"})) == ROWS


@pytest.mark.parametrize("write", [mat7, mat73])
def test_letters_are_not_numbers(tmp_path, write):
    with pytest.raises(AsysError, match=r"Cannot read `t` .* class char"):
        read(write(tmp_path, x=X, t="ab", u=U))


@pytest.mark.parametrize("write", [mat7, mat73])
def test_the_rest_of_a_workspace_is_not_in_the_way(tmp_path, write):
    assert rows_of(read(write(tmp_path, x=X, tt=T, usol=U, u="exact", options={"t": 1.0, "u": U[0]}))) == ROWS
    assert rows_of(read(write(tmp_path, x=X / 2, run={"X": X, "T": T, "U": U}))) == ROWS


def test_a_last_snapshot_points_to_the_whole_solution(tmp_path):
    with pytest.raises(AsysError, match=r"does not fit.*names: \{u: usol\}"):
        read(mat7(tmp_path, x=X, t=T, u=U[-1], usol=U))


def test_hdf5_attributes_unpack_the_values_and_mark_gaps(tmp_path):
    packed = np.array([[2, -999, 4], [6, 8, -1]], "i2")
    path = hdf5(tmp_path, x=X, t=T, u=packed, w=np.where(packed < 0, 1e20, packed).astype("f4"), bad=U)
    with h5py.File(path, "a") as file:
        file["u"].attrs.update(scale_factor=[0.5], add_offset=900, _FillValue=-999, missing_value=[-1, -2])
        file["x"].attrs["units"], file["w"].attrs["_FillValue"] = np.bytes_("mm"), 1e20
        file["bad"].attrs["scale_factor"] = "half"
    for name, expected in (("u", [901, 902, 903, 904]), ("w", [2, 4, 6, 8])):
        samples = read(path, names={"u": name})
        assert sorted(samples.values[np.isfinite(samples.values)]) == expected
        assert "x in mm" in samples.notes[0]
    with pytest.raises(AsysError, match="`scale_factor` is not a number"):
        read(path, names={"u": "bad"})


def test_a_sparse_matrix_is_named(tmp_path):
    with pytest.raises(AsysError, match="class sparse"):
        read(mat7(tmp_path, x=X, t=T, u=sparse.csc_array(U)))


def test_one_array_needs_names_for_its_columns(tmp_path):
    np.save(tmp_path / "d.npy", np.array(ROWS, dtype=[(name, float) for name in "xtu"]))
    assert rows_of(read(tmp_path / "d.npy")) == ROWS
    np.save(tmp_path / "d.npy", ROWS)
    with pytest.raises(AsysError, match=r"numpy.savez\(path, x=x, t=t, u=u\)"):
        read(tmp_path / "d.npy")


def test_a_huge_array_is_refused_unread_and_harmless_unused(tmp_path):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": (10**12,)})
    paths = npz(tmp_path, x=X, t=T, u=U), hdf5(tmp_path, x=X, t=T, u=U)
    with zipfile.ZipFile(paths[0], "a") as archive:
        archive.writestr("w.npy", header.getvalue())
    with h5py.File(paths[1], "a") as file:
        file.create_dataset("w", (10**6, 10**6), float, chunks=(10, 10))
        file.create_dataset("chunk", (2, 3), float, maxshape=(None, None), chunks=(20_000, 20_000))
    for path in (*paths, mat7(tmp_path, x=X, t=T, u=U, w=np.zeros(10**5))):
        assert rows_of(read(path)) == ROWS
        with pytest.raises(AsysError, match="limit of 1,000"):
            read(path, names={"u": "w"})
    with pytest.raises(AsysError, match="limit of 1,000"):
        read(paths[1], names={"u": "chunk"})


def test_a_struct_is_measured_before_it_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr("asys_mcp.datafiles.matlab._SMALL_STRUCT", 10**5)
    with pytest.raises(AsysError, match="over the limit"):
        read(mat7(tmp_path, run={"x": X, "t": T, "u": U, "w": np.zeros(10**5)}))


@pytest.mark.parametrize("name", ["link", "soft", "raw", "virtual"])
def test_nothing_outside_the_file_is_read(tmp_path, name):
    (tmp_path / "other").mkdir()
    other, raw = hdf5(tmp_path / "other", u=U), text(tmp_path, U.tobytes())
    path = hdf5(tmp_path, x=X, t=T, link=h5py.ExternalLink(other, "u"), soft=h5py.SoftLink("/link"))
    with h5py.File(path, "a") as file:
        file.create_dataset("raw", U.shape, float, external=[(raw, 0, U.nbytes)])
        layout = h5py.VirtualLayout(U.shape, float)
        layout[:] = h5py.VirtualSource(other, "u", U.shape)
        file.create_virtual_dataset("virtual", layout)
        file["circle"] = file["/"]
    with pytest.raises(AsysError, match="only points to another place"):
        read(path, names={"u": name})


def test_text_is_read_without_the_other_formats_libraries(tmp_path):
    path = text(tmp_path, "x,t,u\n0,0,1\n")
    (tmp_path / "problem.yaml").write_text(
        "{domain: {x: [0, 1], t: [0, 1]}, equation: u_t = u, initial: u = 1}"
    )
    script = (
        "import sys, pathlib, asys_mcp.problem as p, asys_mcp.problem.data as d\n"
        f"folder = p.ProblemFolder(pathlib.Path({str(tmp_path)!r}))\n"
        f"d.read_values(folder.path, 'data', d.DataFile(file={path.name!r}), folder.problem, 9)\n"
        "print({'h5py', 'openpyxl', 'scipy.io'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
