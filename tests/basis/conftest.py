import pytest

from cyclekit._cli import main


@pytest.fixture
def run(capsys):
    """Runs the command line, and returns its status and all that it printed."""

    def run(*arguments):
        status = main(list(map(str, arguments)))
        return status, "".join(capsys.readouterr())

    return run
