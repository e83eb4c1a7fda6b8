"""`lsopt benchmark`: lsopt beside the general MIP solvers, each job in a process of its own."""
