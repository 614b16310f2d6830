"""Issued files: their PDF/A form, the frozen JSON that they carry, and its check."""
