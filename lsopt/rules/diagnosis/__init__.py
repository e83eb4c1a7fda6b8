"""Why no plan exists, in a planner's terms."""
