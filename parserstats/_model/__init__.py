"""Schemas, counting, the estimator and the model file."""
