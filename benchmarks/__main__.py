"""python -m benchmarks [NAME ...]. With no name, all of them."""

import sys

from . import export, lists, live, logs, pages, pdf, saving, search, set_size, typists, wire, workers

BENCHMARKS = {
    module.__name__.rpartition(".")[2]: module.run
    for module in (logs, pages, lists, pdf, live, search, export, set_size, saving, typists, wire, workers)
}

if unknown := set(sys.argv[1:]) - BENCHMARKS.keys():
    sys.exit(f"There is no benchmark named {unknown.pop()}. Choose from: {', '.join(BENCHMARKS)}.")
for name in sys.argv[1:] or BENCHMARKS:
    print(f"\n== {name}", flush=True)
    BENCHMARKS[name]()
