from typing import Any

from django import template
from django.utils.translation import gettext as _

from apps.reports.uncertainty import stated

from ..models import TestSet
from ..uncertainty import offered

register = template.Library()


@register.simple_tag
def uncertainties_of(test_set: TestSet) -> dict[str, Any]:
    """What the set states, and a sentence for each kind in which its instruments say otherwise."""
    document = test_set.document()
    kinds, differences = stated.by_kind(document), []
    for field, source in offered(test_set).items() if test_set.is_editable else ():
        theirs, ours = stated.of_kind(**source), kinds.get(field)
        if not (ours and ours.value == theirs.value):
            sentence = _("%(kind)s: this test set has %(ours)s, but %(instrument)s has %(theirs)s.")
            places = {"kind": theirs.label, "instrument": theirs.instrument, "theirs": theirs.text}
            differences.append(sentence % (places | {"ours": ours.text if ours else _("(blank)")}))
    return {"stated": stated.everything(document), "differences": differences}
