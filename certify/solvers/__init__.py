"""The one door to HiGHS. Whoever calls it rechecks the answer in exact arithmetic."""
