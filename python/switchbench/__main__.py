"""The switchbench command, for those who installed only the Python package."""

import os
import subprocess
import sys

from ._session import find_binary


def main() -> None:
    command = [find_binary(search_path=False), *sys.argv[1:]]
    if os.name == "posix":
        os.execv(command[0], command)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()
