"""Raised terms as text: the printer, the choice of names, and the export to Twelf. It uses `raised`."""
