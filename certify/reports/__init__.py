"""Results in; text, JSON, LaTeX, HTML, plots and files out."""
