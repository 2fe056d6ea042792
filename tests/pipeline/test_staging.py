"""No earlier output is lost to a signal, and no living run's folder to a sweep."""

import errno
import json
import os
import signal
import subprocess
import sys
import textwrap

import pytest

from rastermend.core.messages import RasterMendError
from rastermend.pipeline.write import file_lock
from rastermend.pipeline.write.hidden_folders import OWNER
from rastermend.pipeline.write.staging import Staging
from support import ROOT

NAMES = ("a.tif", "a_filled.tif", "a.html")
EARLIER = dict.fromkeys((*NAMES, "a.tif.aux.xml", "stale.tif"), "earlier")
NEW = dict.fromkeys(NAMES, "new")
DAY = 24 * 3600
posix_only = pytest.mark.skipif(os.name != "posix", reason="sends signals")


@pytest.fixture
def out(tmp_path):
    (tmp_path / "out").mkdir()
    for name, text in EARLIER.items():
        (tmp_path / "out" / name).write_text(text)
    return tmp_path / "out"


def contents(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


def replace_outputs(out):
    with Staging() as staging:
        for name in NAMES:
            staging.reserve(out / name).write_text("new")
        staging.retire(out / "stale.tif")


def sweep_after(days, place):
    for path in [*place.glob(".rastermend-*"), *place.glob(".rastermend-*/*")]:
        os.utime(path, (0, path.stat().st_mtime - days * DAY))
    with Staging() as staging:
        staging.reserve(place / "unwritten.tif")


def in_child(script, out):
    (out.parent / "rastermend").symlink_to(ROOT)
    start = "import os, signal, time\nfrom pathlib import Path\n"
    start += "from rastermend.pipeline.write.staging import Staging\n"
    return subprocess.run([sys.executable, "-c", start + textwrap.dedent(script)], cwd=out.parent).returncode


@pytest.mark.parametrize("again", [False, True])
@pytest.mark.parametrize("done", [False, True])
@pytest.mark.parametrize("step", range(1, 8))
def test_ctrl_c_at_any_step_of_the_final_move_leaves_one_whole_set(out, monkeypatch, step, done, again):
    calls = []

    def replace(source, target, replace=os.replace):
        calls.append(source)
        interrupted = len(calls) == step or (again and len(calls) == step + 1)
        if done or not interrupted:
            replace(source, target)
        if interrupted:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(KeyboardInterrupt):
        replace_outputs(out)
    assert contents(out) == (NEW if step == 7 and done else EARLIER)


@posix_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_cleans_up_and_still_ends_the_program(out, name):
    script = f"""
        try:
            with Staging() as staging:
                staging.reserve("out/a.tif").write_text("new")
                os.kill(os.getpid(), signal.{name})
                time.sleep(60)
        except BaseException:
            os._exit(3)
    """
    assert in_child(script, out) == -getattr(signal, name) and contents(out) == EARLIER


@posix_only
def test_a_hosts_handlers_are_left_alone(out):
    script = """
        import ctypes
        heard = []
        signal.signal(signal.SIGTERM, lambda *_: heard.append(1))
        ctypes.CDLL(None).signal(signal.SIGHUP, ctypes.c_void_p(1))  # Ignored, behind Python's back.
        with Staging() as staging:
            staging.reserve("out/a.tif").write_text("new")
            os.kill(os.getpid(), signal.SIGTERM)
            os.kill(os.getpid(), signal.SIGHUP)
        os.kill(os.getpid(), signal.SIGHUP)
        os._exit(len(heard) - 1)
    """
    assert in_child(script, out) == 0 and (out / "a.tif").read_text() == "new"


@posix_only
def test_after_a_kill_the_next_run_puts_earlier_files_back_and_finds_the_kept_work(out):
    script = """
        def replace(source, target, replace=os.replace):
            replace(source, target)
            os.kill(os.getpid(), 9)
        os.replace = replace
        with Staging() as staging:
            (staging.kept_folder(Path("out"), "key") / "block").write_text("done")
            for name in ("a.tif", "a.html"):
                staging.reserve("out/" + name).write_text("new")
    """
    assert in_child(script, out) == -9 and not (out / "a.html").exists()
    sweep_after(2, out)
    with Staging() as staging:
        assert (staging.kept_folder(out, "key") / "block").read_text() == "done"
    assert contents(out) == EARLIER


def test_a_sweep_never_takes_a_living_runs_folders(out):
    (out / "more").mkdir()
    with Staging() as living:
        files = [living.reserve(out / "a.tif"), living.reserve(out / "more" / "b.tif")]
        files += [living.scratch_in(out) / "x", living.kept_folder(out, "key") / "x"]
        for file in files:
            file.write_text("new")
        sweep_after(30, out)
        sweep_after(30, out / "more")
        assert all(file.exists() for file in files)
    assert not list(out.rglob(".*"))


@pytest.mark.parametrize("doubt", ["another computer", "no locks", None])
def test_a_folder_is_swept_only_if_its_run_is_known_to_be_dead(out, monkeypatch, doubt):
    def no_locks(handle):
        raise OSError(errno.ENOLCK, "No locks available")

    if doubt == "no locks":
        monkeypatch.setattr(file_lock, "_lock", no_locks)
    with pytest.raises(ZeroDivisionError), Staging() as staging:
        kept = staging.kept_folder(out, "key")
        (kept / "block").write_text("done")
        raise ZeroDivisionError
    monkeypatch.undo()
    if doubt == "another computer":
        (kept / OWNER).write_text(json.dumps({**json.loads((kept / OWNER).read_text()), "computer": "elsewhere"}))
    sweep_after(6, out)
    assert (kept / "block").exists()
    sweep_after(2, out)
    assert kept.exists() == bool(doubt)


def test_a_kept_folder_serves_one_run_at_a_time_and_goes_if_it_is_empty(out):
    with pytest.raises(ZeroDivisionError), Staging() as first:
        kept = first.kept_folder(out, "key")
        with pytest.raises(RasterMendError, match="Another run"), Staging() as second:
            assert second.kept_folder(out, "other") != kept
            second.kept_folder(out, "key")
        assert kept.is_dir()
        raise ZeroDivisionError
    assert contents(out) == EARLIER


def test_no_memory_is_not_taken_for_no_disk(out):
    with pytest.raises(RasterMendError, match=r"^Out of memory"), Staging():
        raise OSError(errno.ENOMEM, "Cannot allocate memory")
