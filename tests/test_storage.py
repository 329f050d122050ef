"""Files are written whole or not at all, and read strictly."""

import os

import pytest

from loopcheck import InputError, storage


@pytest.fixture(params=["nameless drafts", "named drafts"])
def folder(request, tmp_path, monkeypatch):
    if request.param == "named drafts":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    return tmp_path


def test_a_document_comes_back(folder):
    path, document = folder / "new" / "run.json", {"format": 1, "ρ": [0.5, None]}
    storage.write_json(path, {"format": 1})
    storage.write_json(path, document)
    assert storage.read_json(path, "run", 1) == document
    assert list(path.parent.iterdir()) == [path]


def test_an_interrupted_write_keeps_the_old_file(folder):
    path = folder / "x.txt"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), storage.replacing(path) as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert (path.read_text(), list(folder.iterdir())) == ("old", [path])


@pytest.mark.parametrize("name", ["file/x.txt", "."])
def test_an_impossible_place_is_explained(folder, name):
    (folder / "file").touch()
    with pytest.raises(InputError, match="Cannot write"):
        storage.write_text(folder / name, "text")
    assert list(folder.iterdir()) == [folder / "file"]


def test_a_link_stays_a_link(folder):
    (folder / "link").symlink_to(folder / "target")
    storage.write_text(folder / "link", "text")
    assert ((folder / "link").is_symlink(), (folder / "target").read_text()) == (True, "text")


def test_a_pipe_stays_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        storage.write_text(tmp_path / "pipe", "text")
        assert reader.read() == b"text"
    assert (tmp_path / "pipe").is_fifo()


def test_nan_is_never_written(tmp_path):
    with pytest.raises(ValueError, match="JSON"):
        storage.write_json(tmp_path / "run.json", {"margin": float("nan")})
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "Cannot read the witness"),
        (b'{"format": 1', "not valid JSON"),
        (b"\xff\xfe\xfd", "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"),
        (b'{"format": 1, "margin": NaN}', "not valid JSON"),
        (b'{"format": 1, "margin": 1e999}', "not valid JSON"),
        (b"[1]", "no format number"),
        (b'{"format": true}', "no format number"),
        (b'{"format": 2}', "upgrade loopcheck"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_damaged_document_is_explained(tmp_path, content, message):
    if content:
        (tmp_path / "w.json").write_bytes(content)
    with pytest.raises(InputError, match=message):
        storage.read_json(tmp_path / "w.json", "witness", 1)


def deny_replacing(monkeypatch, times):
    """As Windows does while another program has the file open."""
    real, denials = os.replace, iter(range(times))

    def replace(source, target):
        if next(denials, None) is not None:
            raise PermissionError(13, "Access is denied")
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr("time.sleep", lambda _: None)


@pytest.mark.parametrize("times", [1, 5])
def test_a_passing_denial_is_waited_out(folder, monkeypatch, times):
    deny_replacing(monkeypatch, times)
    storage.write_text(folder / "x.txt", "new")
    assert [path.read_text() for path in folder.iterdir()] == ["new"]


def test_a_lasting_denial_is_explained_and_keeps_the_old_file(folder, monkeypatch):
    (folder / "x.txt").write_text("old")
    deny_replacing(monkeypatch, 1000)
    with pytest.raises(InputError, match=r"x\.txt: Access is denied; it is unchanged, and may be open"):
        storage.write_text(folder / "x.txt", "new")
    assert [path.read_text() for path in folder.iterdir()] == ["old"]
