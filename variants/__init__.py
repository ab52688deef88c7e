"""Many solves: the course's walls and mesh-step series."""
