"""What each page shows, under the name of its study."""
