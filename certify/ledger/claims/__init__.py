"""The paper's statements, each declared once with its argument or its check.

In a sentence, mathematics stands between dollar signs.
"""
