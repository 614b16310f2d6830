from apps.accounts import audit
from apps.accounts.audit import Actor
from apps.catalog.models import Instrument


def test_a_rows_fields_have_their_forms_labels(lab):
    audit.save(Actor.of(lab.manager), Instrument(name="Scale", serial="S-1"))
    assert "Serial number:</span> – → S-1" in lab.browser(lab.manager).get("/lab/history/").text


def test_a_hash_is_folded_away_but_kept_whole(lab):
    audit.record(Actor.of(lab.manager), "Added", "a file", changes={"stored_as": [None, "ab" * 32]})
    fold = lab.browser(lab.manager).get("/lab/history/").text.partition("Before and after (1)")[2]
    assert f"Stored as:</span> – → {'ab' * 32}" in fold.partition("</details>")[0]
