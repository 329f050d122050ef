"""The errors that loopcheck raises on purpose."""


class LoopcheckError(Exception):
    """Base of loopcheck's own errors. The message is written for the user."""


class InputError(LoopcheckError, ValueError):
    """Bad input or usage. The command line prints the message and exits with 2."""


class ClaimError(LoopcheckError, TypeError):
    """A claim did something that cannot be checked soundly. The message says what to write instead."""


class UnequalLengths(ClaimError):
    """Values per node or per arc that differ in number were combined."""


class UnknownName(ClaimError, AttributeError):
    """A claim asked for something that does not exist. The message names the nearest thing that does."""


class TooCostly(LoopcheckError):
    """A quantity is out of reach at this size. The case counts as undecided."""
