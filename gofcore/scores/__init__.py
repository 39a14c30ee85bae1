"""From a sample to its whitened frame: gaps, adjustment, bases, diagnostics and drivers."""
