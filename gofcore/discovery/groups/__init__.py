"""Groups from Gaussian mixtures, parted by valleys and checked on halves of the sample."""
