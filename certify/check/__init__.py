"""The trusted checkers. They prove statements from witnesses, and import no search."""
