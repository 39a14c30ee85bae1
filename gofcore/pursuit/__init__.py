"""Projection pursuit by skewness and kurtosis (Kolkiewicz, Rice and Xie, 2021)."""
