"""The exceptions that Switchbench raises, and those that an estimator may."""


class Error(RuntimeError):
    """A command failed."""


class InputError(Error, ValueError):
    """A config, an argument or a file is at fault. The message says where, and what to do."""


class FitFailed(Exception):
    """Raised by an estimator to have one replication counted as failed, while the study goes on."""


class NotIdentified(Exception):
    """Raised by an estimator when a design's log cannot identify the effect. The study goes on."""
