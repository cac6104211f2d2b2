"""The parts of `benchmark.py`: measuring, data, and one function for each section."""
