"""One small set of values, files that hold it, and a way to read them."""

import re
import zipfile

import h5py
import numpy as np
import openpyxl

from asys_mcp.datafiles import DataFile
from asys_mcp.problem.data import read_values
from tests.problem.made import problem

X, T = np.array([0.25, 0.5, 0.75]), np.array([0.1, 0.2])
U = np.array([[-1.5, 2.25, 0.001], [4.0, 5.5, 6.0]])
ROWS = sorted((float(x), float(t), float(U[i, j])) for i, t in enumerate(T) for j, x in enumerate(X))
HEAT, WAVE_FUNCTION = problem(), problem(complex="u")
PAIR = problem(equation=["u_t = v", "v_t = u"], initial=["u = 0", "v = 0"])


def read(path, stated=HEAT, limit=1000, unknowns=None, **keys):
    return read_values(path.parent, "data", DataFile(file=path.name, **keys), stated, limit, unknowns)


def rows_of(samples):
    return sorted(map(tuple, np.vstack([samples.points, samples.values]).T.tolist()))


def text(folder, content, name="d.txt"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


def npz(folder, **arrays):
    np.savez(folder / "d.npz", **arrays)
    return folder / "d.npz"


def workbook(folder, merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(folder / "d.xlsx")
    return folder / "d.xlsx"


def rewritten(path, pattern, replacement, part="xl/worksheets/sheet1.xml"):
    """The workbook as another program would have written one of its parts."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part], count = re.subn(pattern.encode(), replacement.encode(), parts[part])
    assert count
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def mat73(folder, **variables):
    """As `save -v7.3` writes them: behind a header, with the indices reversed, and at least two of them."""

    def put(group, name, value):
        if isinstance(value, dict):
            group.create_group(name).attrs["MATLAB_class"] = np.bytes_("struct")
            for key, member in value.items():
                put(group[name], key, member)
            return
        kind = "char" if isinstance(value, str) else "double"
        stored = np.atleast_2d(np.array([*map(ord, value)], "u2") if kind == "char" else value).T
        if np.iscomplexobj(stored):
            stored = np.rec.fromarrays([stored.real, stored.imag], names="real,imag")
        group.create_dataset(name, data=stored, compression="gzip").attrs["MATLAB_class"] = np.bytes_(kind)

    with h5py.File(folder / "d.mat", "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    with (folder / "d.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    return folder / "d.mat"
