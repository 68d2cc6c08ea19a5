"""`python -m verify.hardness`: confirm that each reduction keeps satisfiability."""
