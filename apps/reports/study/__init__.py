"""A study's report, as a page, a PDF, a workbook and plain text."""
