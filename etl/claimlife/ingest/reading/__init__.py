"""The one reader: any saved file to numbered rows of text, and text to dates and numbers."""
