"""The side of `analysis/run` and `tests/run` that runs in the project's Python."""
