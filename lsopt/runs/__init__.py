"""One job: its worker process, the supervisor, signals and the clock."""
