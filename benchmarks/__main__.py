"""`python -m benchmarks [NAME]…`, or `make bench ONLY="NAME…"`."""

import sys
from importlib import import_module

from propagators import InputError
from propagators.model.errors import unknown

NAMES = (
    "auditing",
    "catching",
    "sweeping",
    "matching",
    "growth",
    "scaling",
    "backbone",
    "reading",
    "hardness",
    "golfers",
)


def main() -> None:
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES:
            sys.exit(f"error: {unknown('benchmark', name, NAMES)}")
        print(f"\n{name}")
        try:
            for row in import_module(f"benchmarks.{name}").run():
                verdict = (
                    "" if row.met is None else f"  [target {row.target}: {'met' if row.met else 'MISSED'}]"
                )
                print(f"  {row.work}: {row.measured}{verdict}", flush=True)
        except InputError as error:
            print(f"  not run: {error}")


if __name__ == "__main__":
    main()
