"""The blocking contour as plots and as a page."""
