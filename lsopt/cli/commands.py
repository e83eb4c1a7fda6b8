"""The names of the commands. Each is a module of this folder with `add_arguments` and `run`."""

COMMANDS = ("convert", "verify", "compare", "generate", "replay", "summarize", "benchmark")
