"""`setverify model`: judging a solver's answer to a whole model, and shrinking a wrong one."""
