"""Other packages' solutions of the benchmark problems. Nothing here imports coldbridge.

Each module imports only the libraries it times, so a whole-process run pays for no others.
"""
