"""Matrices and vectors from users' files. docs/matrix-files.md lists the formats, rules and limits."""

from loopcheck.files.reading import read_matrix, read_vector
from loopcheck.files.results import MatrixFile, VectorFile

__all__ = ["MatrixFile", "VectorFile", "read_matrix", "read_vector"]
