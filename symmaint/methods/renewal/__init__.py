"""The renewal-reward method: the best ratio of a cycle's expected cost to its expected length."""
