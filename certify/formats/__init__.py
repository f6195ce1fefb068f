"""Paragraphs and tables as text, CSV, Markdown, LaTeX and HTML. No mathematics is known here."""
