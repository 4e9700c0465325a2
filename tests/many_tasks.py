"""Functions that test_sweep.py sends to other processes, which must be able to import them."""

from cyclekit._runtime import start_run


class PickyError(Exception):
    """Pickles, but cannot be rebuilt from its one stored argument."""

    def __init__(self, what, why):
        super().__init__(f"{what} {why}")


def raise_picky_error():
    raise PickyError("no", "graph")


def threads_of_a_solve(graph, threads=None):
    """What a solver would pass to the core, where 0 is all cores."""
    with start_run(threads, False, "") as run:
        return run.threads
