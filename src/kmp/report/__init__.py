"""The replication report, the figures' captions, and numbers for a manuscript. Not public API."""
