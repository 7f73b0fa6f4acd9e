"""Writes any document as a web page, a workbook or a Word file. None knows a document's content."""
