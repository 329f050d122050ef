"""Building the Coq development, and asking Coq what each theorem rests on."""

import hashlib
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from loopcheck.claims.catalogue import shipped
from loopcheck.claims.theorems import RECORD, Theorem, theorems
from loopcheck.errors import InputError, LoopcheckError

SOURCES = Path(__file__).with_name("coq")
_MATHCOMP = ("ssreflect", "algebra", "field", "real-closed", "algebra-tactics", "zify")
PACKAGES = ("coq", *(f"libcoq-mathcomp-{part}" for part in _MATHCOMP))
_LIBRARIES = "From mathcomp Require all_ssreflect ssralg complex ring zify."
_CLOSED = "Closed under the global context"
Progress = Callable[[str], object]


class Rejected(LoopcheckError):
    """Coq did not accept a file. The message is Coq's."""


@dataclass(frozen=True)
class KernelResult:
    """What Coq says of one claim. ``reason`` says why it is "open" or has "failed".

    ``axioms`` are what the ``theorem`` assumes. ``unproved`` are hypotheses that stand in for a cited
    theorem.
    """

    id: str
    kernel: Literal["proved", "refuted", "open", "failed"]
    theorem: str
    axioms: tuple[str, ...] = ()
    unproved: tuple[str, ...] = ()
    reason: str | None = None


def statements(sources: Path = SOURCES) -> dict[str, str]:
    """The text of each final theorem, by its name."""
    found = re.finditer(r"^Theorem (\w+).*?(?=\nProof\.)", _code(sources / "Statements.v"), re.M | re.S)
    return {match[1]: match[0] for match in found}


def digest(name: str, sources: Path = SOURCES) -> str:
    """A hash of what a theorem says: of its statement and the definitions, without comments and layout."""
    words = f"{_code(sources / 'Definitions.v')} {statements(sources).get(name)}".split()
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:16]


def _code(path: Path) -> str:
    return re.sub(r"\(\*.*?\*\)", "", path.read_text(encoding="utf-8"), flags=re.S)


def unbound(theorem: Theorem, sources: Path = SOURCES) -> str | None:
    """Why the record of a theorem is out of date, if it is."""
    claim = shipped().get(theorem.id)
    now = {"fingerprint": claim and claim.fingerprint, "digest": digest(theorem.name, sources)}
    changed = [f'"{field}": "{value}"' for field, value in now.items() if value != getattr(theorem, field)]
    advice = f"if they still say the same, write {' and '.join(changed)} in {RECORD.name}"
    return f"the claim or its theorem has changed since they were compared; {advice}" if changed else None


def compile_file(folder: Path, name: str, text: str | None = None) -> str:
    """Compile one file of a ``folder``, written first if its ``text`` is given. Returns what Coq prints."""
    if text is not None:
        (folder / name).write_text(text, encoding="utf-8")
    command = ["coqc", "-q", "-w", "none", "-Q", ".", "Loopcheck", name]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise Rejected(" ".join(done.stderr.split()) or f"coqc ended with {done.returncode} on {name}")
    return done.stdout


def build(folder: Path, sources: Path = SOURCES, progress: Progress = lambda words: None) -> None:
    """Compile the development in ``folder``. Without Coq or its libraries, this is an InputError."""
    try:
        compile_file(folder, "Libraries.v", _LIBRARIES)
    except (OSError, Rejected) as error:
        cause = "coqc was not found" if isinstance(error, OSError) else "Coq could not load MathComp"
        raise InputError(
            f"The proofs need Coq 8.16 and MathComp 1.15, but {cause}. On Debian 12, run: "
            f"apt-get install {' '.join(PACKAGES)}"
        ) from error
    names = (sources / "_CoqProject").read_text().splitlines()[1:]
    for number, name in enumerate(names, 1):
        progress(f"Checking {name} ({number} of {len(names)})")
        shutil.copyfile(sources / name, folder / name)
        compile_file(folder, name)


def axioms(folder: Path, names: list[str]) -> dict[str, tuple[str, ...]]:
    """What each theorem of a built ``folder`` assumes. All are asked at once first, which is much quicker."""
    every = "".join(f"let _ := @{name} in " for name in names)
    text = (
        f"From Loopcheck Require Import Statements.\nDefinition all := {every}tt.\nPrint Assumptions all.\n"
    )
    answer = compile_file(folder, "Assumptions.v", text).strip()
    if answer == _CLOSED:
        return dict.fromkeys(names, ())
    if len(names) == 1:
        return {names[0]: tuple(re.findall(r"^(?!Axioms:)[\w.']+", answer, re.M)) or (answer,)}
    return axioms(folder, names[: len(names) // 2]) | axioms(folder, names[len(names) // 2 :])


def judge(folder: Path) -> list[KernelResult]:
    """Hold the record against a built ``folder``."""
    assumed, results = axioms(folder, [theorem.name for theorem in theorems().values()]), []
    for theorem in theorems().values():
        found = assumed[theorem.name]
        reason = f"it assumes {', '.join(found)}" if found else unbound(theorem, folder)
        results.append(
            KernelResult(theorem.id, "open" if reason else theorem.kernel, theorem.name, found, (), reason)
        )
    return results


def check_kernel(progress: Progress = lambda words: None) -> list[KernelResult]:
    """Build the Coq development afresh, and say what it settles. ``progress`` is told of each file."""
    with tempfile.TemporaryDirectory(prefix="loopcheck-coq-") as folder:
        try:
            build(Path(folder), SOURCES, progress)
            progress("Listing what the theorems assume")
            return judge(Path(folder))
        except Rejected as error:
            return [KernelResult(t.id, "failed", t.name, reason=str(error)) for t in theorems().values()]
