"""Instance, Plan, flows and Result: typed data that knows no file and no solver."""
