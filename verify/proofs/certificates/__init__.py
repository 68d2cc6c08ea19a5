"""Evidence for a bound-consistent result: making it with a solver, and checking it without one."""
