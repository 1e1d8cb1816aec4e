"""The one error that blames the input."""


class InputError(ValueError):
    """Bad input. The message is one plain sentence, fit to show to anyone."""


def quoted(value: object) -> str:
    """A user's value as a message shows it: short, and on one line."""
    text = " ".join(str(value)[:200].encode(errors="replace").decode().split())
    return f"“{text if len(text) <= 40 else text[:39] + '…'}”"
