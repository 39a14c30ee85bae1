"""How far out each row lies, which rows to name, and how each is odd."""
