"""Finding the SPARTA that the user has built."""

import os
import shutil
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from peers import harness


def main(benchmark: Callable[[str, Path], float]) -> None:
    """Run a benchmark that takes the path of the program, if `SPARTA` names one."""
    if not (name := os.environ.get("SPARTA")):
        print("SPARTA is not set, so there is no ratio: set it to the path of that program.")
    elif not (found := shutil.which(name)):
        sys.exit(f"error: SPARTA is {name}, which is not a program")
    else:
        harness.main(partial(benchmark, str(Path(found).absolute())))
