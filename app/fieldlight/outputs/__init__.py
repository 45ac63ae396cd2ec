"""What takes the fields: the interface that the presenter hands them to."""
