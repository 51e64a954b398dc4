"""The failure that users can mend."""


class InputError(ValueError):
    """Bad input. Its message is one line that names the cause; commands exit with status 2."""
