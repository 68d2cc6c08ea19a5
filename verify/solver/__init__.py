"""`setverify solver`: auditing a FlatZinc or MiniZinc solver as a black box."""
