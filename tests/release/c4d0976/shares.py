from dataclasses import dataclass


@dataclass(frozen=True)
class Share:
    """A fraction of an error."""

    parts: int

    def of(self, error):
        return error / self.parts


HALF = Share(2)
