"""The thirteen shipped formulas on which speed, exports, proofs and explanations are measured."""

from pathlib import Path

EXAMPLES = Path(__file__).parents[1] / "examples"
_GUIDED = ("allen_cahn_2d", "gclm", "graveleau", "keller_segel", "keller_segel_unlimited", "nls")
_OTHERS = ("burgers", "fisher_kpp", "fujita", "graveleau_profile", "kdv", "reaction_diffusion", "sine_gordon")
FOLDERS = {
    name: EXAMPLES / ("guided" if name in _GUIDED else "best") / name for name in sorted(_GUIDED + _OTHERS)
}
