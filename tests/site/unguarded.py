"""The routes that take a write without `@guarded`, each under the reason why it needs none."""

UNGUARDED = {
    "It stores nothing of the lab's.": "sign-in sign-out verify general-live replicate-live backup import api:submissions-validate",
    "It only makes a backup, and joins one that is under way.": "back-up-now",
    "It sets the sender's own preference, which nobody else can change.": "language",
    "Its link works once, and a password is never kept.": "setup set-password",
    "It needs the present password, so a stale or repeated post fails.": "change-password",
    "It makes a secret that replaces the last one, and shows it.": "password-link",
    "A sheet's edits carry the values seen, and merge cell by cell under the set's lock.": "general replicate log-settings judge-set judge-replicate api:test-sets-readings",
    "Its key makes one replicate, under the set's lock.": "add-replicate next-replicate",
    "It hands the post to a sheet or to next-replicate, which guard themselves.": "outbox-member",
    "It ends the one row that it names, and that row is never edited.": "revoke-token remove-photo remove-calibration",
    "It removes the one file that it names, whose content never changes.": "remove-log",
    "It is refused, under the set's lock, unless the replicate is the last and is empty.": "remove-replicate",
    "It only does derived work again, from what is stored now.": "retry-results retry-log retry-job",
    "A file is attached once, by its hash.": "logs api:test-sets-logs",
    "A document is imported once, by its fingerprint, and is laid over a set only at the revision previewed.": "confirm-import",
    "A folder is imported once, by the hash of its readings, and only adds to a set, under its lock.": "import-folders",
    "It creates, once for each Idempotency-Key.": "api:stoves-list api:fuels-list api:instruments-list api:customers-list api:test-sets-list",
    "It sets one value whole, under the set's lock, and the trail keeps the one before.": "api:test-sets-customer",
    "A report has one submission, and a differing one is refused.": "api:submissions-list",
    "It needs If-Match, which is checked under the set's lock.": "api:test-sets-document",
}
