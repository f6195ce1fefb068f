"""Paragraphs and tables in each format, figures, and safe writing. It knows no mathematics."""
