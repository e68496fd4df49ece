"""Run the parts of the study that are asked for, then rewrite the tables and figures of docs/study.md."""

import argparse
from pathlib import Path

from benchmarks.study import results
from benchmarks.study.algorithms import CAPSO, COUNTED, EVALUATIONS, VARIANTS
from benchmarks.study.counted import run_counted
from benchmarks.study.figures import draw_figures
from benchmarks.study.instances import read_instances
from benchmarks.study.rivals import RIVALS
from benchmarks.study.tables import table, write_into
from benchmarks.study.timed import EQUAL_TIME, LONG, run_timed
from schemas.errors import InputError

PAGE = Path(__file__).parents[2] / "docs" / "study.md"
RUNS = 30
TABLES = {"table 2": [CAPSO, *VARIANTS], "table 3": [CAPSO, *RIVALS, EQUAL_TIME, LONG]}
PARTS = {
    "variants": [CAPSO, *VARIANTS],
    "rivals": list(RIVALS),
    "plus": [EQUAL_TIME, LONG],
    "page": [],
    **{algorithm: [algorithm] for algorithm in COUNTED},
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.study", description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the ten CVRPLIB files")
    parser.add_argument("--part", action="append", choices=PARTS, help="only this; repeatable")
    parser.add_argument("--long-runs", type=int, default=3, metavar="N", help="runs of capso-plus at 10 s")
    arguments = parser.parse_args()
    try:
        instances = read_instances(arguments.folder)
    except InputError as error:
        parser.error(str(error))
    for algorithm in dict.fromkeys(name for part in arguments.part or PARTS for name in PARTS[part]):
        print(f"running {algorithm}", flush=True)
        if algorithm in COUNTED:
            runs = [run_counted(algorithm, instance, RUNS, EVALUATIONS) for instance in instances]
        else:
            runs = run_timed(algorithm, instances, arguments.long_runs if algorithm == LONG else RUNS)
        results.save(results.RESULTS, algorithm, runs)
    write_page()


def write_page() -> None:
    for name, algorithms in TABLES.items():
        write_into(PAGE, name, table(results.load(results.RESULTS, algorithms)))
    draw_figures(results.load(results.RESULTS, [*COUNTED, EQUAL_TIME, LONG]), PAGE.parent)
    print(f"wrote {PAGE}")


if __name__ == "__main__":
    main()
