"""The command as a process: its memory, its streams, its signals and its workers."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from certify import check_certificate, load_certificate, progress, ratio_table, simulate
from certify.cli import options, workers
from tests.tools import python, running, table

CERTIFY = [sys.executable, "-m", "certify"]
SAMPLES = sorted((Path(__file__).parents[1] / "samples").glob("*-v[0-9].json"))
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc and /dev")


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@on_linux
def test_check_runs_in_a_gigabyte_of_address_space():
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))

    run = python("-m", "certify", "check", *SAMPLES, preexec_fn=cap)
    assert (run.returncode, run.stderr) == (0, "")


def test_a_dumb_terminal_gets_every_digit():
    env = os.environ | {"FORCE_COLOR": "1", "TERM": "dumb"}
    text = python("-m", "certify", "table", 2, "--digits", 30, env=env).stdout
    assert text == ratio_table([2], 30).render() and "…" not in text


def test_a_plot_ignores_a_missing_back_end(tmp_path):
    env = os.environ | {"MPLBACKEND": "module://matplotlib_inline.absent"}
    assert python("-m", "certify", "table", "--plot", tmp_path / "p.png", env=env).returncode == 0


@on_linux
def test_output_to_stdout_appends_to_a_log(tmp_path):
    log = tmp_path / "log"
    log.write_text("before\n")
    with log.open("a") as stream:
        subprocess.run([*CERTIFY, "table", "1", "-o", "/dev/stdout"], stdout=stream, check=True)
    assert log.read_text() == "before\n" + ratio_table([1]).render()


@on_linux
@pytest.mark.parametrize("redirection", ["> /dev/full", ">&-"])
def test_a_full_or_closed_stdout_is_one_error(redirection):
    command = ["sh", "-c", f'"$@" {redirection}', "sh", *CERTIFY, "table", "1"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 2 and run.stderr.startswith("error:") and run.stderr.count("\n") == 1


def test_destinations_and_limits_are_checked_before_the_work(cli):
    slow = ("table", "100000-100000")
    assert cli(*slow, "--certificates", ".", "-o", "ratio-100000.json").refused("overwrite")
    Path("file").touch()
    assert cli(*slow, "--certificates", "file/folder").refused("folder")
    assert cli(*slow, "-o", "absent/out.txt").refused("does not exist")
    assert cli("lp", "--uniform", 5000, "--k", 100, "--export", "a.lp").refused("limit")


def test_runs_that_race_keep_the_invalid_certificate_once(tmp_path):
    (tmp_path / "ratio-000002.json").write_text("damaged")
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: ratio_table([2], certificates=tmp_path), range(4)))
    assert "damaged" in [path.read_text() for path in tmp_path.glob("*.rejected*")]
    assert check_certificate(load_certificate(tmp_path / "ratio-000002.json"))


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    monkeypatch.setattr(workers, "WorkerPool", lambda jobs: jobs)
    monkeypatch.setattr(sys, "platform", "win32")
    assert options.worker_pool(200) == 61


def children(process):
    tasks = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(pid) for task in tasks for pid in task.read_text().split()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


@on_linux
@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGKILL", -9)])
def test_a_signal_leaves_no_worker_behind(name, code):
    command = ["simulate", "--runs", "1000000000", "--jobs", "2"]
    with running(*command, stderr=subprocess.PIPE, text=True) as process:
        until(lambda: len(children(process)) >= 3)
        started = children(process)
        process.send_signal(getattr(signal, name))
        assert process.wait(60) == code
        until(lambda: not any(map(is_running, started)))
        assert name == "SIGKILL" or "Traceback" not in process.stderr.read()


@on_linux
def test_a_signal_waits_until_a_worker_has_started():
    program = """
import multiprocessing.util, signal
from certify.cli.workers import WorkerPool
signal.signal(signal.SIGTERM, signal.default_int_handler)
try:
    with WorkerPool(1) as pool:
        spawn = multiprocessing.util.spawnv_passfds
        multiprocessing.util.spawnv_passfds = lambda *arguments: (
            spawn(*arguments), signal.raise_signal(signal.SIGTERM)
        )[0]
        pool.submit(abs, 1).result()
except KeyboardInterrupt:
    print("stopped")
"""
    run = python("-c", program)
    assert (run.stdout, run.stderr) == ("stopped\n", "")


def test_ctrl_c_is_heard_while_the_solver_runs():
    program = """
import signal, time
from certify.highs import LinearProgram, highspy
signal.signal(signal.SIGINT, signal.default_int_handler)
highspy.Highs.run = lambda solver: (signal.raise_signal(signal.SIGINT), time.sleep(600))
try:
    next(LinearProgram([1.0]).guesses())
except KeyboardInterrupt:
    print("stopped")
"""
    assert python("-c", program).stdout == "stopped\n"


@on_linux
def test_a_terminal_shows_progress_during_long_work():
    import pty

    ours, theirs = pty.openpty()
    command, seen = ["simulate", "--runs", "1000000000"], b""
    with running(*command, stderr=theirs, env=os.environ | {"TERM": "xterm", "COLUMNS": "100"}):
        os.close(theirs)
        while b"/1,000,000,000" not in seen:
            seen += os.read(ours, 4096)
    os.close(ours)
    assert b"simulating" in seen


def test_progress_is_reported_before_the_first_block():
    calls = []
    simulate(table((1, 1, 1)), capacity=1, runs=9000, progress=lambda *done: calls.append(done))
    assert calls == [(0, 9000), (8192, 9000), (9000, 9000)]


def test_loops_are_counted_only_while_someone_watches():
    items = [1, 2]
    assert progress.tracked(items, "work") is items
    with progress.watching() as tasks:
        assert [(tasks[0].done, tasks[0].total) for _ in progress.tracked(items, "work")] == [
            (0, 2),
            (1, 2),
        ]
        assert tasks == []


def test_a_long_knapsack_mentions_the_lattice(cli):
    Path("a.csv").write_text("probability,size\n" + "0,1\n" * 400)
    assert "--lattice" in cli("knapsack", "a.csv").err


def test_a_plot_of_a_long_input_is_thinned(cli):
    assert cli("lp", "--uniform", 30_000, "--k", 3, "--float", "--plot", "f.svg").code == 0
    assert Path("f.svg").stat().st_size < 10**6


def test_trivial_and_very_long_bounds():
    head = {"format": "ocrs-certify/ratio", "version": 1}
    trivial = {"k": 100_000, "lower": "0", "upper": "1", "breakpoints": ["0"] * 99_999}
    assert "γ*_100000" in check_certificate(head | trivial)
    long = {"k": 2, "lower": "0.6147" + "0" * 398_000 + "1", "upper": "0.6148"}
    assert "0.6148" in check_certificate(head | long | {"breakpoints": ["0.62662545"]})
