"""Instances, their LP relaxation, the policies of the paper, baselines and simulation."""
