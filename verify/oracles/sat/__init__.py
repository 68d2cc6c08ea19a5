"""The SAT oracle. Only `oracle` and `solver` import a solver; the encoding stands without one."""
