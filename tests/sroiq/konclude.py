"""Asks Konclude which class expressions can have a member, in one OWLlink request."""

import subprocess
import tempfile
from itertools import chain, permutations
from pathlib import Path
from xml.etree import ElementTree

from axioms import CLASSES, INDIVIDUALS, PROPERTIES, WITNESS, Node, node
from syntaxes import owl_xml

SECONDS = 5
# Its plain tableau. With the first of these, version 0.7.0 finds a model for r(a, a) and an irreflexive r.
SWITCHED_OFF = ("IndividualsBackendCacheLoading", "ConceptSaturation", "IndividualSaturation", "CompletionGraphCaching")
MESSAGE = '<RequestMessage xmlns="http://www.owllink.org/owllink#" xmlns:owl="http://www.w3.org/2002/07/owl#">{}</RequestMessage>'
CONFIGURATION = MESSAGE.format("".join(
    f'<Set key="Konclude.Calculation.Optimization.{key}"><Literal>false</Literal></Set>' for key in SWITCHED_OFF))


def plainer(axiom: Node) -> list[Node]:
    """Konclude sometimes overlooks a property assertion, or half of a cyclic definition, and not their equivalents."""
    if axiom.kind == "ObjectPropertyAssertion":
        role, source, target = axiom.parts
        return [node("ClassAssertion", node("ObjectHasValue", role, target), source)]
    if axiom.kind == "EquivalentClasses":
        return [node("SubClassOf", *each) for each in permutations(axiom.parts)]
    return [axiom]


def satisfiable(axioms: list[Node], expressions: list[Node], optimized: bool = False) -> dict[Node, bool] | None:
    """Nothing if Konclude gives no answer in time. Without a model, no expression can have a member."""
    told = [*(node("Declaration", each) for each in (*CLASSES, *PROPERTIES, *INDIVIDUALS, WITNESS)), *chain(*map(plainer, axioms))]
    kb = 'kb="urn:kb"'
    request = MESSAGE.format(
        f'<CreateKB {kb}/><Tell {kb}>{"".join(map(owl_xml, told))}</Tell><IsKBSatisfiable {kb}/>'
        + "".join(f"<IsClassSatisfiable {kb}>{owl_xml(each)}</IsClassSatisfiable>" for each in expressions))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "request.xml").write_text(request)
        Path(folder, "settings.xml").write_text(MESSAGE.format("") if optimized else CONFIGURATION)
        try:
            subprocess.run("Konclude owllinkfile -w 2 -c settings.xml -i request.xml -o response.xml".split(),
                           cwd=folder, capture_output=True, timeout=SECONDS, check=True)
        except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
            return None
        consistent, *others = (each.get("result") for each in ElementTree.parse(Path(folder, "response.xml")).getroot()[2:])
    if consistent == "false":
        return dict.fromkeys(expressions, False)
    return None if None in others else {each: said == "true" for each, said in zip(expressions, others, strict=True)}
