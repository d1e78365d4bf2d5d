"""Settings for every test, the notebooks' included."""

import os

os.environ["CSVQ_PROGRESS"] = "0"  # a bar on a slow machine would count as notebook output
