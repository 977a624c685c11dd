"""Each check, on a machine that is made to fail it."""

import errno
import fcntl
import json
import os
import socket
import sqlite3
from types import SimpleNamespace

import psutil
import pytest

from asys_mcp.doctor import Subject, confinement, fitting
from asys_mcp.doctor.examiner import perform
from asys_mcp.expression.engines.native import kernel, placement
from asys_mcp.home import Home
from asys_mcp.population import Store
from asys_mcp.sandbox import Sandbox
from tests.population.made import new_run
from tests.sandbox.running import linux_only
from tests.sandbox.test_without_landlock import under_a_kernel


@pytest.fixture
def check(tmp_path):
    def perform_it(name, status, *words, home=tmp_path, unconfined=False):
        finding = perform(name, Subject(str(home), unconfined))
        assert finding.status == status, finding
        assert all(word in f"{finding.detail} Remedy: {finding.remedy}" for word in words), finding
        assert bool(finding.remedy) == (status != "ok")

    return perform_it


def raising(number):
    def fail(*_, **__):
        raise OSError(number, os.strerror(number))

    return fail


def test_a_home_in_use_is_left_as_it_was(check, tmp_path):
    def state():
        paths = [tmp_path, *tmp_path.rglob("*")]
        return {path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in paths}

    new_run(Store(Home(tmp_path)))
    before = state()
    check("home", "ok", "is writable")
    check("population", "ok", "Runs in it: 1")
    check("home", "ok", "can be created", home=tmp_path / "not/yet")
    assert state() == before


def test_file_locks_that_lock_nothing(check, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", lambda *_: None)
    check("home", "failed", "A file lock did not keep a second process out", "local disk")


def test_a_database_that_locks_nothing(check, monkeypatch):
    connect = sqlite3.connect
    monkeypatch.setattr(
        sqlite3, "connect", lambda path, **more: connect(f"file:{path}?nolock=1", uri=True, **more)
    )
    check("home", "failed", "SQLite's lock did not keep")


@pytest.mark.parametrize(("call", "number"), [("fcntl.flock", errno.ENOLCK), ("os.mkdir", errno.EROFS)])
def test_a_file_system_without_locks_or_read_only(check, monkeypatch, tmp_path, call, number):
    monkeypatch.setattr(call, raising(number))
    check("home", "failed", os.strerror(number), "--home")
    assert not list(tmp_path.iterdir())


def test_a_folder_that_is_a_file_or_a_link_to_nothing(check, tmp_path):
    (tmp_path / "file").touch()
    check("home", "failed", "Not a directory", home=tmp_path / "file")
    (tmp_path / "workspaces").symlink_to(tmp_path / "unmounted")
    check("home", "failed", "workspaces")


def test_a_network_file_system_is_named(check, monkeypatch, tmp_path):
    mounts = [
        SimpleNamespace(mountpoint="/", fstype="ext4"),
        SimpleNamespace(mountpoint=str(tmp_path), fstype="nfs4"),
    ]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: mounts)
    check("home", "note", "nfs4", "one machine only")


def test_a_damaged_population(check, tmp_path):
    (tmp_path / "population").mkdir()
    (tmp_path / "population/population.sqlite").write_text("Not a database. " * 100)
    check("population", "failed", "It is damaged. Remedy: Restore it")


def test_a_sandbox_that_confines_nothing(check, monkeypatch):
    monkeypatch.setattr(confinement, "Sandbox", lambda preload, _: Sandbox(preload, unconfined=True))
    check("confinement", "failed", "could read a file, write a file, connect to a port, start a process")
    check("confinement", "failed", "could write a file", unconfined="reading")
    check("confinement", "note", "With --unsafe-no-sandbox", unconfined=True)


@linux_only
def test_a_kernel_without_landlock(tmp_path):
    script = f"""
from asys_mcp.doctor import Subject, examine
for consent in (False, "reading"):
    for _, found in examine(["confinement"], Subject({str(tmp_path)!r}, consent), 120):
        print(json.dumps(vars(found)))
"""
    refused, allowed = map(json.loads, under_a_kernel(444, 446, errno.ENOSYS, script, tmp_path)[-2:])
    assert refused["status"] == "failed" and "Landlock" in refused["detail"]
    assert "--unsafe-no-landlock" in refused["remedy"]
    assert allowed["status"] == "note" and allowed["detail"].endswith("can read a file.")


def test_a_machine_without_loopback_or_with_a_bad_setting(check, monkeypatch):
    monkeypatch.setenv("ASYS_SANDBOX_START", "sideways")
    check("confinement", "failed", "'sideways'. Remedy: Set it to fork")
    monkeypatch.setattr(socket, "create_server", raising(errno.EADDRNOTAVAIL))
    check("confinement", "failed", "Cannot listen")


@pytest.mark.parametrize("wrong", [1e-9, float("nan")])
def test_an_engine_whose_second_tier_is_wrong(check, monkeypatch, wrong):
    run = placement.Placement.__call__

    def faulty(self, *arguments):
        outputs, gradient = run(self, *arguments)
        outputs[-1, -1] += wrong if any(each.fused is not None for each in self._fusions) else 0
        return outputs, gradient

    monkeypatch.setattr(placement.Placement, "__call__", faulty)
    check("engine", "failed", "differs from NumPy")


def test_a_machine_that_forbids_native_code_can_still_search(check, monkeypatch):
    monkeypatch.setattr(kernel, "instructions", raising(errno.EPERM))
    check("engine", "note", "cannot run here", "will use torch")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("-self", "-2 * self", "fitted as 0.5000"), ("torch\n", "absent\n", "not scored")],
)
def test_a_fit_that_goes_astray(check, monkeypatch, old, new, words):
    monkeypatch.setattr(fitting, "MODEL", fitting.MODEL.replace(old, new))
    check("fit", "failed", words)


def test_a_cuda_build_and_a_small_quota_are_notes(check, monkeypatch):
    monkeypatch.setattr("torch.version.cuda", "12.8")
    check("torch", "note", "CUDA 12.8", "CPU build")
    monkeypatch.setattr("asys_mcp.sandbox.cpu_quota", lambda: 0.5)
    check("cores", "note", "quota of 0.5")
