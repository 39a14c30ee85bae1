"""Speed measurements and reruns of the papers' studies."""
