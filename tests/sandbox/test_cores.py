"""Quotas, in the layouts of control groups that containers and batch systems have."""

import os

import pytest

from asys_mcp.sandbox import ONE_THREAD, cpu_quota, keep_threads_to_quota, usable_cores

V2, V1 = "cgroup2 cgroup2 rw", "cgroup cgroup rw,cpu,cpuacct"


def v1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "50000\n"}


# The lines of the process's groups, the root and kind of the mount, its files, and the quota.
LAYOUTS = {
    "no limit": ("0::/a", "/", V2, {"a/cpu.max": "max 100000\n"}, None),
    "own namespace": ("0::/", "/", V2, {"cpu.max": "250000 100000\n"}, 2.5),
    "a parent binds": ("0::/a/b:c", "/", V2, {"a/cpu.max": "3 1", "a/b:c/cpu.max": "8 1"}, 3),
    "the leaf binds": ("0::/a/b", "/", V2, {"a/cpu.max": "8 1", "a/b/cpu.max": "1 2"}, 0.5),
    "a sibling's limit": ("0::/a", "/", V2, {"b/cpu.max": "1 1"}, None),
    "more than there is": ("0::/", "/", V2, {"cpu.max": "64 1"}, 64),
    "damaged": ("nonsense", "/", V2, {"cpu.max": ""}, None),
    "1, no limit": ("3:cpu,cpuacct:/", "/", V1, v1(".", -1), None),
    "1, nested": ("3:cpu,cpuacct:/a/b\n2:cpuset:/c\n0::/", "/", V1, v1("a", 100000) | v1("a/b", -1), 2),
    "1, in Docker": ("3:cpu,cpuacct:/docker/id/job", "/docker/id", V1, v1("job", 200000), 4),
    "1, renamed": ("3:cpu,cpuacct:/", "/docker/id", V1, v1(".", 150000), 3),
    "1, another controller": ("2:cpuset:/", "/", "cgroup cgroup rw,cpuset", v1(".", 50000), None),
}


@pytest.fixture
def process(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)

    def make(groups, root, kind, files):
        (tmp_path / "cgroup").write_text(groups + "\n")
        (tmp_path / "mountinfo").write_text(f"30 20 0:26 {root} {tmp_path}/mount rw shared:4 - {kind}\n")
        for name, text in files.items():
            (tmp_path / "mount" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "mount" / name).write_text(text)
        return tmp_path

    return make


@pytest.mark.parametrize("name", LAYOUTS)
def test_the_tightest_quota_counts(process, name):
    *layout, quota = LAYOUTS[name]
    assert cpu_quota(process(*layout)) == quota
    assert usable_cores(process(*layout)) == {None: 16, 64: 16, 2.5: 2, 0.5: 1}.get(quota, quota)


def test_there_is_no_quota_without_control_groups(tmp_path):
    assert cpu_quota(tmp_path) is None and usable_cores(tmp_path) >= 1


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("own namespace", {}, dict.fromkeys(ONE_THREAD, "2")),
        ("own namespace", {"OMP_NUM_THREADS": "5"}, {"OMP_NUM_THREADS": "5"}),
        ("no limit", {}, {}),
    ],
)
def test_thread_pools_follow_a_quota_unless_the_user_sized_them(process, monkeypatch, name, before, after):
    folder, environment = process(*LAYOUTS[name][:4]), dict(before)
    with monkeypatch.context() as patch:
        patch.setattr(os, "environ", environment)
        keep_threads_to_quota(folder)
    assert environment == after
