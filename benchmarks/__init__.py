"""Speed and accuracy beside other solvers: `python run.py benchmarks [NAME ...]`."""
