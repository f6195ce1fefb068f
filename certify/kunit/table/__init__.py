"""Table 1 for any k: its rows, their saved certificates, its report and its plot."""
