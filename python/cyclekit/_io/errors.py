"""The error of a reader that knows the line."""

from .._errors import InputError


class LineError(InputError):
    """A line of a file is not valid. The core raises this too, and `read` adds the file's name."""

    def __init__(self, line: int, cause: str, joint: str = ": ") -> None:
        super().__init__(f"line {line}{joint}{cause}")
        self.line = int(line)
        self.cause = cause
