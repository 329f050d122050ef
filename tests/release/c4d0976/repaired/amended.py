"""Written by loopcheck repair: the amended claims that the witnesses beside this file refute."""

from loopcheck import claim
from loopcheck.claims.catalogue import ClaimsFile, select

(original,) = select(["relaxed-jacobi"], [ClaimsFile.read("FOLDER/mine.py")])
claim(
    "relaxed-jacobi-times-3.99999",
    assuming=["positive-definite"],
    factor="3.99999",
    given=original.given,
    expected="refuted",
)(original.function)
