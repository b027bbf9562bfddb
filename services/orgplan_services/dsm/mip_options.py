"""How exactly HiGHS must solve the integer programs, so that their bounds prove an order the best."""

MIP_OPTIONS = {"mip_rel_gap": 1e-7, "mip_feasibility_tolerance": 1e-8}
