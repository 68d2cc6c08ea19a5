"""The SAT oracle. Only `oracle`, `search` and `solver` import a solver; the encoding stands without one."""
