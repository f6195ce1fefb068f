"""Running Coq: the build, the audit, certificates as theorems, and the export."""
