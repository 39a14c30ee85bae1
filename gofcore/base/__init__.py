"""What every layer shares: array conventions, errors, wording, results and compilation."""
