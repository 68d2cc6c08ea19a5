"""The SMT oracle: integer occurrence counts, decided by Z3."""
