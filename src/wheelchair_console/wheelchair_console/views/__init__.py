"""What each system adds to the page. Its drawing is in `static/views`, under the same name."""
