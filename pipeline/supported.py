"""Refuse a Python or a machine for which the pinned packages have no wheels.

The Makefile runs this before there is an environment, in whatever Python it finds.
"""

import platform
import sys

OLDEST, NEWEST = (3, 11), (3, 13)


def objection(python: "tuple[int, ...]", system: str, machine: str) -> str:
    """Why the pinned versions cannot be installed here, if they cannot."""
    if not OLDEST <= python <= NEWEST:
        oldest, newest, found = (".".join(map(str, v)) for v in (OLDEST, NEWEST, python))
        return (
            f"The pinned packages need Python {oldest} to {newest}, and this is {found}. "
            f"Name another, as in: make reproduce PYTHON=python{newest}"
        )
    if (system, machine) == ("Darwin", "x86_64"):
        return (
            "The pinned numba has no wheel for Intel Macs, or for an Intel Python on Apple "
            "silicon. Use an arm64 Python, or a Linux container."
        )
    return ""


if __name__ == "__main__":
    sys.exit(objection(sys.version_info[:2], platform.system(), platform.machine()) or 0)
