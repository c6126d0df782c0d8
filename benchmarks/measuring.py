"""Timing and memory, shared by the benchmarks."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable


def cpu_seconds(work: Callable[[], object], repeats: int = 7) -> float:
    """The median CPU time, after one run that pays for imports."""
    work()
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return statistics.median(times)


def fresh_process(code: str) -> tuple[float, float]:
    """Wall seconds and peak megabytes of a new interpreter that runs `code`. Linux only."""
    report = "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    start = time.perf_counter()
    output = subprocess.check_output([sys.executable, "-c", code + report])
    return time.perf_counter() - start, int(output.split()[-1]) / 1024
