"""The sheets of plan.xlsx that are read back."""

PRODUCTION_SHEET = "Production"
LOST_SALES_SHEET = "Lost sales"
VARIABLES_SHEET = "Model variables"
NO_PLAN_SHEET = "No plan"
