"""Plain clingo with its own `main`. `python -m clingo` has another, which ignores `#include <incmode>`."""

import sys

from clingo import Application, clingo_main

if __name__ == "__main__":
    sys.exit(clingo_main(type("Clingo", (Application,), {})(), sys.argv[1:]))
