import pytest
from filelock import FileLock

from loopcheck.errors import InputError
from loopcheck.proofs.kernel import build


@pytest.fixture(scope="session")
def coq_build(tmp_path_factory, worker_id):
    """A folder with the compiled development, which all of pytest's workers share."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "coq"
    folder.mkdir(exist_ok=True)
    with FileLock(folder / "lock"):
        if not (folder / "built").exists():
            try:
                build(folder)
            except InputError as error:
                pytest.skip(str(error))
            (folder / "built").touch()
    return folder
