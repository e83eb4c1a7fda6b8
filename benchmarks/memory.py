from lsopt.cli.main import main

raise SystemExit(main("benchmark", "memory"))
