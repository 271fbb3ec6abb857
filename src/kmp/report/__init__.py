"""The replication report, the figures' captions, and the numbers for a manuscript. Private."""
