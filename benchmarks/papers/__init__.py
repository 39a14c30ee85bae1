"""The papers' designs and their printed figures."""
