"""The least Gaussian directions of the rows that are no outliers."""
