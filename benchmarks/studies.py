"""A study of 1,000 corners: one core against two, and memory against the number of cases."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, sleep

from .timing import compare

VARIANTS = 20


def main(cases: int = 1000) -> None:
    runs = {}
    for count, jobs in ((VARIANTS, 1), (cases // 10, 1), (cases, 1), (cases // 10, 2), (cases, 2)):
        runs[count, jobs] = _study(count, jobs)  # the first one warms the caches
    (one, _, rows), (two, _, same) = runs[cases, 1], runs[cases, 2]
    compare(f"{len(rows)} corners, whole process, two cores", two, "one core", one, 1.7)
    print(f"  the same table: {rows == same}; unsolved: {sum(bool(r['reason']) for r in rows)}")
    for jobs in (1, 2):
        few, many = runs[cases // 10, jobs][1], runs[cases, jobs][1]
        print(
            f"peak memory of all processes, --jobs {jobs}: {few:.0f} MB at {cases // 10} cases, "
            f"{many:.0f} MB at {cases}"
        )


def _study(cases: int, jobs: int) -> tuple[float, float, list[dict[str, object]]]:
    """Seconds, megabytes and the table."""
    import psutil  # comes with Dask

    with TemporaryDirectory() as folder:
        study, table = Path(folder, "study.toml"), Path(folder, "table.json")
        study.write_text(
            f'variant = "all"\n[tolerances]\nsamples = {max(cases // VARIANTS, 1)}\n'
            'vary.d2.uniform = ["0.7 * d2", "1.3 * d2"]\nvary.t_out.uniform = [-35, -15]\n',
            encoding="utf-8",
        )
        command = [sys.executable, "-m", "coldbridge", "study", str(study), "--json"]
        started, peak = perf_counter(), 0
        with table.open("wb") as file:
            run = psutil.Popen(
                [*command, "--jobs", str(jobs)], stdout=file, stderr=subprocess.DEVNULL
            )
            if hasattr(os, "sched_setaffinity"):
                os.sched_setaffinity(run.pid, sorted(os.sched_getaffinity(0))[:jobs])
            while run.poll() is None:
                with suppress(psutil.Error):
                    peak = max(peak, sum(p.memory_info().rss for p in [run, *run.children()]))
                sleep(0.2)
        seconds = perf_counter() - started
        return seconds, peak / 1e6, json.loads(table.read_bytes())["rows"]
