"""Write the figure and CSV of a user's sweep: ``draw NAME CONFIG_AS_JSON``."""

from __future__ import annotations

import json
import sys

from csvqlib.course.run import Run

from .settings import resolve


def main(name: str, config: str) -> None:
    chosen = vars(resolve(json.loads(config)))
    Run(**{key: value for key, value in chosen.items() if key != "scratch"}).figure(name)


if __name__ == "__main__":
    main(*sys.argv[1:])
