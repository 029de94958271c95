"""What several gate families share."""
