"""Processor time, which other work on the machine disturbs far less than the wall clock."""

import resource


def ended_programs() -> float:
    """The seconds of all the programs that this one has run to their end."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
