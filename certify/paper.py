"""The paper that this project accompanies."""

PAPER = "Tight Guarantees for Multi-unit Prophet Inequalities and Online Stochastic Knapsack"
VERSION = "Jiang, Ma and Zhang, version of 7 October 2023"
