"""A run as JUnit XML: one test case per claim."""

from xml.etree import ElementTree

from loopcheck.records import caveats
from loopcheck.search import ClaimRecord, RunRecord
from loopcheck.text.words import printable


def _legal(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def _add(parent: ElementTree.Element, tag: str, text: str = "", **attributes: str) -> ElementTree.Element:
    element = ElementTree.SubElement(parent, tag, {key: _legal(value) for key, value in attributes.items()})
    element.text = _legal(text) or None
    return element


def _add_claim(suite: ElementTree.Element, claim: ClaimRecord, record: RunRecord) -> None:
    case, tally = _add(suite, "testcase", classname="loopcheck", name=claim.id), claim.tally
    proof = [*tally.smallest.lines(), record.replay_command(claim)] if tally.smallest else []
    if claim.surprise:
        _add(case, "failure", "\n".join(proof), type="refuted", message="expected to hold, but refuted")
    elif not claim.as_expected:
        _add(case, "error", type=claim.verdict, message=claim.shortfall)
    counts = f"{tally.certified} certified, {tally.undecided} undecided, {tally.screened} screened"
    counts += f", {tally.enclosed} enclosed"
    _add(case, "system-out", "\n".join([f"{claim.verdict}: {counts}", *proof, *caveats.of_claim(claim)]))


def junit_xml(record: RunRecord) -> str:
    """A surprise is a failure. An inconclusive claim is an error, and so is a run that was cut short."""
    root = ElementTree.Element("testsuites")
    suite = _add(root, "testsuite", name="loopcheck", time=f"{record.seconds:.2f}")
    properties = _add(suite, "properties")
    for part in record.parts:
        _add(properties, "property", name="seed", value=str(part.settings.seed))
    for claim in record.claims:
        _add_claim(suite, claim, record)
    if not record.finished:
        case = _add(suite, "testcase", classname="loopcheck.run", name="finished")
        _add(case, "error", type="unfinished", message="the run was stopped before its end")
    if record.incidents:
        _add(suite, "system-err", "\n".join(record.incidents))
    for name, path in (("tests", "testcase"), ("failures", "*/failure"), ("errors", "*/error")):
        for element in (root, suite):
            element.set(name, str(len(suite.findall(path))))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'
