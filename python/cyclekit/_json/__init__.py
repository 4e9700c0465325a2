"""Results as JSON, the stored format that docs/json.md specifies."""
