"""Runs that are killed, signalled, or given a disk that is full or has no locks."""

import os
import random
import resource
import shutil
import signal
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from validation.harness import Row, Run, RunError, Workshop

# A small case of each solver. The flow is regridded.
CASES = {
    "flow": ("orex", "flow.points=[30,26]", "flow.ramp_steps=50", "run.max_steps=120"),
    "dsmc": ("argon-cylinder", "dsmc.particles=20000", "run.max_steps=60"),
}
ENDLESS = ("run.max_steps=100000000", "run.tolerance=1e-30")
KILLS = 50


def command(folder: Path, case: Sequence[str], ranks: int, *flags: str) -> list[str]:
    launcher = ["mpirun", "--oversubscribe", "--bind-to", "none", "-n", str(ranks)]
    sets = [f"--set={setting}" for setting in case[1:]]
    program = [os.environ["TENKU"], "run", case[0], "--out", str(folder), *sets, *flags]
    return [*launcher, *program] if ranks > 1 else program


class Job:
    """A new run in the background."""

    def __init__(self, folder: Path, case: Sequence[str], ranks: int, **variables: str) -> None:
        shutil.rmtree(folder, ignore_errors=True)
        folder.parent.mkdir(parents=True, exist_ok=True)
        self.folder, self.log = folder, folder.with_suffix(".log")
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                command(folder, case, ranks),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=os.environ | variables,
            )

    def wait_until(self, holds: Callable[[], bool]) -> bool:
        """False if the run ended first."""
        while not holds():
            if self.process.poll() is not None:
                return False
            time.sleep(5e-4)
        return True

    def wait_for(self, name: str) -> None:
        if not self.wait_until((self.folder / name).exists):
            raise RunError(self.log.read_text())

    def ranks(self) -> list[int]:
        """The processes that the launcher started, or the only one."""
        lists = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        return sorted(int(pid) for file in lists for pid in file.read_text().split()) or [
            self.process.pid
        ]

    def is_writing(self) -> bool:
        return any(self.folder.glob("checkpoint.h5.*.part"))

    def errors(self) -> list[str]:
        return [line for line in self.log.read_text().splitlines() if line.startswith("error:")]


def is_identical(run: Run, other: Run) -> bool:
    tables = ("history.csv", "surface.csv")
    return (
        run.solution() == other.solution()
        and run.summary["results"] == other.summary["results"]
        and all((run.folder / it).read_bytes() == (other.folder / it).read_bytes() for it in tables)
    )


def kill(job: Job, history_bytes: float, in_write: bool, delay: float) -> bool:
    """Kills every rank once the history is that long. False if the run ended first."""
    job.wait_for("history.csv")
    ranks, history = job.ranks(), job.folder / "history.csv"
    if not job.wait_until(lambda: history.stat().st_size >= history_bytes):
        return False
    time.sleep(delay)
    if in_write and not job.wait_until(job.is_writing):
        return False
    if job.process.poll() is not None:
        return False
    for pid in ranks:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    return job.process.wait() != 0


def kills(shop: Workshop) -> Iterator[Row]:
    chance = random.Random(1)
    for solver, case in CASES.items():
        unbroken = shop.run(f"kills-{solver}", *case)
        length = (unbroken.folder / "history.csv").stat().st_size
        steps = list(range(1, unbroken.summary["steps"] + 1))
        same = in_write = killed = 0
        while killed < KILLS:
            before, after = chance.sample([1, 2, 3], 2)
            job = Job(shop.out / "killed", (*case, "run.checkpoint_every=7"), before)
            moment = chance.uniform(-0.05, 0.95) * length
            if not kill(job, moment, killed % 2 == 0, chance.uniform(0, 0.005)):
                continue
            killed, in_write = killed + 1, in_write + job.is_writing()
            resumed = shop.run("killed", *case, ranks=after, resume=True)
            same += is_identical(resumed, unbroken) and [*resumed.table("history")["step"]] == steps
        name = f"{solver}, identical after SIGKILL and --resume"
        yield Row(name, f"{same} of {KILLS}", str(KILLS), "0 bits", same == KILLS)
        yield Row(f"{solver}, kills within a checkpoint", str(in_write), "some", "", in_write > 0)


def signals(shop: Workshop) -> Iterator[Row]:
    """A signal to one rank stops them all."""
    for solver, case in CASES.items():
        for number in (signal.SIGUSR1, signal.SIGTERM):
            job = Job(shop.out / "signalled", (*case, *ENDLESS), 3)
            job.wait_for("history.csv")
            os.kill(job.ranks()[-1], number)
            status = job.process.wait()
            passed = status == 75 and (job.folder / "checkpoint.h5").exists()
            yield Row(f"{solver}, {number.name} to one rank", f"exit {status}", "75", "", passed)
    job = Job(shop.out / "signalled", ("reactor", "reactor.tolerance=1e-10"), 1)
    job.wait_for("case.yaml")
    job.process.terminate()
    status = job.process.wait()
    yield Row("reactor, SIGTERM", f"exit {status}", "75", "", status == 75)


def faults(shop: Workshop) -> Iterator[Row]:
    def row(name: str, job: Job) -> Row:
        started = time.monotonic()
        status = job.process.wait()
        seconds, count = time.monotonic() - started, len(job.errors())
        found = f"exit {status}, {count} message, {seconds:.1f} s"
        return Row(name, found, "1 message", "10 s", status != 0 and count == 1 and seconds < 10)

    large = {"flow": "flow.points=[60,51,8]", "dsmc": "dsmc.particles=200000"}
    for solver, case in CASES.items():
        job = Job(shop.out / "fault", (*case, *ENDLESS), 4, TENKU_FAULT="2")
        job.wait_for("history.csv")
        yield row(f"{solver}, a panic on one rank", job)
        job = Job(job.folder, (*case, *ENDLESS, large[solver], "run.checkpoint_every=5"), 4)
        job.wait_for("history.csv")
        resource.prlimit(job.ranks()[-1], resource.RLIMIT_FSIZE, (0, 0))
        yield row(f"{solver}, one rank cannot write", job)


# Runs a command on a private disk that holds the results of $1, and is then full or read-only.
SMALL_DISK = """
set -e
results=$1 disk=$2 fault=$3
shift 3
mount -t tmpfs -o size=16m tenku "$disk"
cp "$results"/* "$disk"
case $fault in
full) head -c $(($(df --output=avail -B1 "$disk" | tail -n 1) - 20000)) /dev/zero >"$disk/filler" ;;
read-only) mount -o remount,ro,bind "$disk" ;;
esac
status=0
"$@" || status=$?
cmp "$results/checkpoint.h5" "$disk/checkpoint.h5"
exit $status
"""


def disks(shop: Workshop) -> Iterator[Row]:
    private = ["unshare", "--map-root-user", "--mount"]
    if subprocess.run([*private, "true"], capture_output=True, check=False).returncode != 0:
        yield Row("a full disk", "skipped: no mount namespaces")
        return
    disk = shop.out / "disk"
    disk.mkdir(parents=True, exist_ok=True)
    as_root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    for solver, case in CASES.items():
        before = shop.run("disk-before", *case, "run.max_steps=10")
        for fault, ranks, expected, words in [
            ("full", 1, 3, "checkpoint.h5: cannot be written: No space left"),
            ("full", 3, 3, "checkpoint.h5: cannot be written: No space left"),
            ("read-only", 3, 2, "cannot be written: Read-only"),
        ]:
            run = command(disk, (*case, "run.max_steps=20"), ranks, "--resume")
            script = ["sh", "-c", SMALL_DISK, "sh", str(before.folder), str(disk), fault]
            done = subprocess.run(
                [*private, *script, *run],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                check=False,
                env=os.environ | as_root,
            )
            is_clear = words in done.stderr and done.stderr.count("error:") == 1
            name = f"{solver}, {fault} disk, {ranks} rank(s): checkpoint intact"
            passed = is_clear and done.returncode == expected
            yield Row(name, f"exit {done.returncode}", str(expected), "", passed)


def locks(shop: Workshop) -> Iterator[Row]:
    """Counts the locks that are asked for, on any file of the results."""
    if not shutil.which("strace"):
        yield Row("locks", "skipped: strace is missing")
        return
    for solver, case in CASES.items():
        folder, trace, calls = (shop.out / "locks").resolve(), shop.out / "locks.trace", []
        folder.mkdir(parents=True, exist_ok=True)
        for steps, flag in [(5, "--overwrite"), (10, "--resume")]:
            run = command(folder, (*case, f"run.max_steps={steps}"), 2, flag)
            tracer = ["strace", "-fy", "--seccomp-bpf", "-e", "trace=flock,fcntl,pwrite64", "-o"]
            done = subprocess.run([*tracer, str(trace), *run], capture_output=True, check=False)
            if done.returncode != 0:
                raise RunError(done.stderr.decode())
            calls += [call for call in trace.read_text().splitlines() if str(folder) in call]
        count = sum("flock(" in call or "SETLK" in call for call in calls)
        name = f"{solver}, locks among {len(calls)} traced calls"
        yield Row(name, str(count), "0", "", count == 0 and bool(calls))
