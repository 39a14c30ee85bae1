"""What is in a sample, and why: its outliers, groups, components and causes.

Each of the four has a folder, with its tuned numbers in ``constants.py``. Outliers and groups
depend on each other, so ``structure.py`` finds them together.
"""
