import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from asys_mcp.expression.printing import export
from asys_mcp.expression.printing.mathml import MathML
from asys_mcp.expression.printing.outline import Outline
from tests.expression.printing.formulas import (
    every_operation,
    long_chain,
    network,
    random_formula,
    real_fields,
)
from tests.expression.printing.test_programs import ripple

FORMULAS = [every_operation(), network(40), long_chain(200), *(random_formula(seed) for seed in range(25))]


def test_latex_reads_like_mathematics():
    document = export(ripple(), "latex", ["x"], [("u", False)])
    plain = document.replace(r"\mathopen{}", "").replace(r"\mathclose{}", "").replace(" ", "")
    assert r"\xi\left(x\right)&=\frac{x-0.15}{\mathrm{width}}" in plain
    assert r"u\left(x\right)&=\xi-2\,\mathrm{sin}\left(\frac{\pi}{8}\,\xi\right)" in plain
    assert r"$\mathrm{width}$&$1.131401115$&\texttt{exp(log\_width)}" in plain


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_stays_on_the_page(tmp_path):
    documents = [export(formula, "latex", "xt", real_fields(formula)) for formula in FORMULAS]
    preamble = documents[0].partition(r"\begin{document}")[0]
    body = "".join(d.partition(r"\begin{document}")[2].replace(r"\end{document}", "") for d in documents)
    (tmp_path / "all.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}")
    run = subprocess.run(
        ["pdflatex", "-halt-on-error", "all.tex"], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout[-2000:]
    overhangs = re.findall(r"Overfull .hbox \((\d+)", run.stdout)
    assert all(int(points) < 56 for points in overhangs)  # The margin is 2 cm.


def test_mathml_is_well_formed():
    for formula in FORMULAS:
        notation = MathML(Outline(formula, "xt", real_fields(formula)))
        fields, definitions = notation.equations()
        texts = [left + "".join(right) for left, right in fields + definitions]
        texts += [value.symbol + value.value for value in notation.values()]
        root = ElementTree.fromstring(f"<math>{''.join(texts)}</math>")
        assert all(len(node) == 2 for node in root.iter() if node.tag in ("mfrac", "msup", "msub", "mover"))
