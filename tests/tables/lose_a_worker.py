"""Run `symmaint table` on a Dask cluster on loopback, and kill a worker while it has rows to solve."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

from distributed import Client, LocalCluster


def main(output):
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        processes = client.run(os.getpid)
        command = [sys.executable, "-m", "symmaint", "table", "age-replacement", "cf=2:600"]
        command += [
            "failure=weibull(shape=2.5, scale=1000)",
            "cp=1",
            "--scheduler",
            cluster.scheduler_address,
        ]
        with subprocess.Popen([*command, "-o", output]) as table:
            busy = []
            while not busy or not output.exists() or output.read_text().count("\n") < 3:
                assert table.poll() is None, "the table ended before a worker was killed"
                busy = [worker for worker, tasks in client.processing().items() if tasks]
                time.sleep(0.01)
            os.kill(processes[busy[0]], signal.SIGKILL)
            assert output.read_text().count("\n") < 600
    return table.returncode


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
