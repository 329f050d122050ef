"""Fixtures that put bytes or text in a file and read it as a user's would be."""

import pytest

from loopcheck.errors import InputError
from loopcheck.files import read_matrix, read_vector


class Reader:
    """Reads content from a file whose name says nothing about its format."""

    def __init__(self, folder):
        self.path = folder / "input.dat"

    def saved(self, content):
        self.path.write_bytes(content.encode() if isinstance(content, str) else content)
        return self.path

    def matrix(self, content):
        return read_matrix(self.saved(content))

    def vector(self, content, n, **options):
        return read_vector(self.saved(content), n, **options)

    def rows(self, content):
        """The exact matrix as nested lists, after checking that the floats are its roundings."""
        matrix = self.matrix(content)
        exact, floats = matrix.exact(), matrix.floats()
        assert floats.has_canonical_format
        assert dict(floats.todok().items()) == {cell: float(value) for cell, value in exact.items()}
        return [[exact.get((i, j), 0) for j in range(matrix.n)] for i in range(matrix.n)]

    def refusal(self, content, n=None, **options):
        """The message, after checking that it is one line that names the file."""
        with pytest.raises(InputError) as caught:
            self.matrix(content) if n is None else self.vector(content, n, **options)
        message = str(caught.value)
        assert message.startswith(str(self.path))
        assert "\n" not in message
        return message.removeprefix(str(self.path))


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    return Reader(tmp_path_factory.mktemp("files"))
