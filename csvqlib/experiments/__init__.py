"""The paper's experiments: sweeps of points, and the tables of their results.

This needs the ``notebooks`` extra. It serves the notebooks and the workflow, and is not part of
the library's stable interface.
"""
