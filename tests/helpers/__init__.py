"""What several tests share: small studies, a plain simulator, and independent algebra."""
