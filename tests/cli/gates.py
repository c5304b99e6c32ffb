"""Holds a run up at a known point, so that a test can change the world around it."""
import contextlib
import fcntl
import os
import signal
import subprocess
import time

from support import PROGRAM


class Held:
    """A run, and the file that it is waiting to open."""

    def __init__(self, process, file):
        self.process, self.file = process, file
        self.status, self.stdout, self.stderr = None, b"", ""

    def overwrite(self, content, keep_time=False):
        before = os.fstat(self.file)
        os.pwrite(self.file, content, 0)
        os.ftruncate(self.file, len(content))
        if keep_time:
            os.utime(self.file, ns=(before.st_atime_ns, before.st_mtime_ns))


def pass_a_tick():
    """File times come from a clock that ticks only every few milliseconds."""
    time.sleep(0.012)


@contextlib.contextmanager
def held_at(path, *words):
    """Runs the program until it opens `path`, where a lease makes it wait, and on to its end after the block."""
    signal.signal(signal.SIGIO, signal.SIG_IGN)
    file = os.open(path, os.O_RDWR)
    fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_WRLCK)
    with subprocess.Popen([PROGRAM, *map(str, words)], stdin=subprocess.DEVNULL, stdout=-1, stderr=-1) as process:
        held = Held(process, file)
        try:
            while fcntl.fcntl(file, fcntl.F_GETLEASE) == fcntl.F_WRLCK:
                assert process.poll() is None, process.communicate()
                time.sleep(0.001)
            pass_a_tick()
            yield held
        finally:
            os.close(file)
        held.stdout, errors = process.communicate()
        held.status, held.stderr = process.returncode, errors.decode()
