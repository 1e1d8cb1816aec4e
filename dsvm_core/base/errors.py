"""The errors that blame the input."""


class InputError(ValueError):
    """Bad input. The message is one plain sentence, fit to show to anyone."""


class InvalidValue(InputError):
    """A value of the wrong type or size. It keeps the reason apart, for a caller that knows it by another name."""

    def __init__(self, name: str, reason: str) -> None:
        super().__init__(f"The value of {name} is not valid: {reason}.")
        self.reason = reason

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return InputError, (str(self),)  # so that it can cross between processes
