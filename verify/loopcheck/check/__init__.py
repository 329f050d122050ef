"""What the paper's theory says about one given matrix. docs/check.md is the manual."""

from loopcheck.check.driver import check
from loopcheck.check.report import Report

__all__ = ["Report", "check"]
