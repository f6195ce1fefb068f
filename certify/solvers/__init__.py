"""The one door to each outside program. HiGHS's answers are rechecked by whoever asks for them."""
