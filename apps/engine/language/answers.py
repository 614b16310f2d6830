"""Free text that is typed only so as not to leave a field blank."""

import re

from .words import searchable

# In the three languages, without accents or punctuation.
_NOTHING = re.compile(
    r"|no|none|nil|nothing|n ?a|not applicable|(no|none) (noted|made)|no (additions?|changes?|departures?|deviations?)"
    r"|non|aucune?|neant|rien|r ?a ?s|rien a signaler|s ?o|sans objet|(aucun|pas d) ecarts?"
    r"|ningun[oa]|nada|no aplica|no hubo|sin (cambios|desviaciones|novedad)"
)


def says_nothing(text: str) -> bool:
    """Whether all of it is a dash, or a word such as “None”. Anything longer may say something."""
    return bool(_NOTHING.fullmatch(" ".join(re.findall(r"\w+", searchable(text)))))
