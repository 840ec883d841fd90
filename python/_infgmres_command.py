"""The `infgmres` command that pip installs. It stands outside the package, which takes a second to import."""

import os
import sys


def main() -> None:
    program = os.path.join(os.path.dirname(__file__), "infgmres", "bin", "infgmres")
    os.execv(program, [program, *sys.argv[1:]])
