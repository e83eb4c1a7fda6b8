"""plan.csv, and the plan.xlsx that a planner may have edited."""
