"""The paper's notation, with levels and contexts."""
