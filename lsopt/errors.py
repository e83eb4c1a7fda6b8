"""The errors that a user can mend; the command line shows them without a traceback."""


class InputError(ValueError):
    """Bad data or settings. The message names the file, the place and the cause."""


class SolverUnavailableError(InputError):
    """A solver's package or licence is missing. The message says what to do."""
