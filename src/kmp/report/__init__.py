"""The replication report, and the figures' captions. Private."""
