"""The paper's own methods in NumPy and SciPy, as the peer that Closeout is timed against."""
