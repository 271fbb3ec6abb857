"""From typed text to a checked value. Private; docs/configuration.md describes the keys."""
