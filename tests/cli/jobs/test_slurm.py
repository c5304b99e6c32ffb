"""The manual's Slurm recipe, on a cluster of one node that listens only on the loopback address."""
import contextlib
import getpass
import os
import re
import socket
import subprocess
import time
from pathlib import Path

import pytest
from support import PROGRAM, ROOT, run, tool, tree

pytestmark = pytest.mark.slow


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def settings(folder):
    user = getpass.getuser()
    return f"""
ClusterName=test
SlurmctldHost={socket.gethostname().split(".")[0]}(127.0.0.1)
SlurmctldPort={free_port()}
SlurmdPort={free_port()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=16
PartitionName=all Nodes=localhost Default=YES State=UP
"""


def wait_until(is_ready):
    for _ in range(300):
        if is_ready():
            return
        time.sleep(0.1)
    pytest.fail("Slurm did not start:\n" + "".join(log.read_text() for log in Path("slurm").glob("*.log")))


@pytest.fixture
def cluster(monkeypatch):
    if not socket.gethostbyname(socket.gethostname()).startswith("127."):
        pytest.skip("Slurm would listen on the address of this machine's name, which is not the loopback")
    folder = Path("slurm").resolve()
    folder.mkdir(mode=0o700)
    (folder / "slurm.conf").write_text(settings(folder))
    (folder / "munge.key").write_bytes(os.urandom(64))
    (folder / "munge.key").chmod(0o600)
    monkeypatch.setenv("SLURM_CONF", str(folder / "slurm.conf"))
    monkeypatch.setenv("PATH", f"{Path(PROGRAM).parent}:{os.environ['PATH']}:/usr/sbin")

    with contextlib.ExitStack() as daemons:

        def start(*words):
            log = daemons.enter_context(open(folder / f"{words[0]}.log", "w"))
            daemon = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
            daemons.callback(daemon.wait)
            daemons.callback(daemon.terminate)

        files = [f"--{name}-file={folder}/munge.{name}" for name in ["key", "pid", "seed"]]
        start("munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *files)
        wait_until((folder / "munge.socket").exists)
        start("slurmctld", "-D")
        start("slurmd", "-D", "-N", "localhost")
        wait_until(lambda: b"idle\n" in subprocess.run(["sinfo", "-ho", "%T"], capture_output=True).stdout)
        yield


def sounds(folder):
    return {name: data for name, data in tree(folder).items() if not name.startswith(".bitrender")}


def test_job_array_gives_the_files_of_one_run(cluster):
    recipe = re.search(r"```\n(#!/bin/sh\n#SBATCH.*?)```", (ROOT / "docs/scripting.md").read_text(), re.S)[1]
    Path("recipe.sh").write_text(recipe)
    tool("sbatch", "--wait", "recipe.sh", timeout=900)
    run("batch", "elementary", "--sweep", "rule=0..255", "-o", "alone")
    assert len(sounds("rules")) == 256 and sounds("rules") == sounds("alone")
