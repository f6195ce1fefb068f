"""The k-unit problem (Section 3): searches for witnesses, which `certify.check` then proves."""
