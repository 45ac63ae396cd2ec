"""Pictures of fields, for the window, exports and reports."""
