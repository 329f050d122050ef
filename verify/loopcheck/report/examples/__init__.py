"""The paper's Examples 1 to 4, recomputed. Each is the same in every report, whatever the run's seed."""

from loopcheck.report.examples import example_3, example_4, printed
from loopcheck.report.examples.example import Example

__all__ = ["Example", "all_examples"]


def all_examples() -> list[Example]:
    """Examples 1 to 4, in order."""
    return [printed.example_1(), printed.example_2(), example_3.example_3(), example_4.example_4()]
