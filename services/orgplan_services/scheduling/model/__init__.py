"""The MIP and the staffing LP, for HiGHS."""
