"""The paper's statements, each with a check that computes its status.

A check's keyword arguments default to what the paper says. The tests pass false variants through
them, to see each check fail.
"""
