"""The verdicts on the paper's claims: the claims, the judge, and the report."""
