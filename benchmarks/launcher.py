"""Run a command and print its time, peak memory and output as JSON.

A child's peak memory starts at its parent's, so the parent has to be a process as small as this one.
"""

import json
import resource
import subprocess
import sys
import time

BYTES_PER_UNIT = 1 if sys.platform == "darwin" else 1024


def main() -> None:
    start = time.perf_counter()
    finished = subprocess.run(sys.argv[1:], capture_output=True, text=True)
    wall = time.perf_counter() - start
    output = finished.stdout + finished.stderr
    if finished.returncode:
        sys.exit(f"{' '.join(sys.argv[1:])} ended with status {finished.returncode}:\n{output[-2000:]}")
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss * BYTES_PER_UNIT / 1e6
    print(json.dumps({"wall": wall, "cpu": cpu, "megabytes": megabytes, "output": output}))


if __name__ == "__main__":
    main()
