"""`python -m verify.claims`: the ledger of the paper's statements, each checked by the run."""
