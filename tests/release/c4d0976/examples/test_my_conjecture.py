"""A conjecture inside a pytest test. If it were false, the test would fail with the witness."""

from loopcheck import assert_holds, at_most, claim


@claim("messages-only-fall", assuming=["m-matrix"])
def messages_only_fall(run):
    """In an M-matrix, no a-message ever grows."""
    for k in run.steps:
        yield at_most(run.a_message(k), run.a_message(k - 1), k=k)


def test_messages_only_fall():
    record = assert_holds(messages_only_fall, cases=50)
    assert record.tally.certified >= 50
