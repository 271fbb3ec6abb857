"""The report, the figures' captions, and numbers for a manuscript. Not public API.

The report is an article in one HTML file. Begin at `page.py`; the text is in `templates/`.
"""
