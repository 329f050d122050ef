"""The systems that the paper gives in full. Both have b_i = i."""

from hypothesis_dominance.system import System


def example_1() -> System:
    """Example 1, a single loop, with the scaling as printed."""
    rows = [["1", "-0.72", "-0.6"], ["-0.1", "1", "-0.375"], ["-0.7", "-0.5", "1"]]
    return System.from_matrix(rows, d=["1", "0.565", "0.98"])


def example_2() -> System:
    """Example 2, two independent loops, with D = I."""
    return System.from_matrix(
        [
            ["1", "0.29", "0", "0.32", "0.35"],
            ["0.51", "1", "0.48", "0", "0"],
            ["0", "0.3", "1", "0.32", "0.35"],
            ["0.52", "0", "0.46", "1", "0"],
            ["0.44", "0", "0.53", "0", "1"],
        ]
    )
